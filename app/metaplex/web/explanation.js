// Why the chosen group is in, or is not.
import { lastOnly } from "./api.js";
import { $, button, element, problem, put } from "./dom.js";
import { bestHolding } from "./groups.js";
import { browserLink, wholeGroupLink } from "./neo4j.js";
import { inPlainWords } from "./options.js";
import { amountColumn, shareColumn, simplexColumn, table } from "./tables.js";
import * as view from "./view.js";
import { changeControls } from "./whatif.js";
import { amount, count, counted, percent, shortTitle, times } from "./words.js";

const VERDICTS = { admitted: "✓ Admitted.", rejected: "✗ Left out.", tied: "✗ Left out, on a tie." };
const SUPPORT = {
  mean: "Together, its parts weigh",
  harmonic: "By the harmonic mean of its parts, it scores",
  minimum: "By its lightest part, it scores",
};
const MAX_COFACES = 5;
const MAX_EVENTS = 100;
/** The API explains no larger set. */
const MAX_EXPLAINED = 100;
const WHOLE = { whole: true };
const latest = lastOnly();

export async function showExplanation(study, reveal = true) {
  const ids = study.now.v;
  const close = button("✕", () => view.select([]), {
    class: "aside",
    "aria-label": "Close",
    "data-key": "close",
  });
  const heading = (text) => element("div", { class: "controls" }, element("h2", {}, text), close);
  const hadFocus = $("why").contains(document.activeElement);
  $("why").ariaBusy = true;
  try {
    const found = await latest(ids.length ? explain(study, ids) : null);
    put($("why"), found && [heading(found.title), found.body]);
  } catch (error) {
    put($("why"), heading(shortTitle({ labels: ids })), problem(error));
  }
  $("why").hidden = !ids.length;
  $("why").ariaBusy = false;
  if (hadFocus) (ids.length ? close : $("network")).focus();
  if (!reveal || !ids.length) return;
  $("why").scrollTop = 0;
  $("panels").querySelector(":scope > :not([hidden]) .holds")?.scrollIntoView({ block: "nearest" });
  $("why").firstChild.scrollIntoView({ block: "nearest" });
}

/** What is known of a set as a simplex and, under counts, as a whole group or a part of one. */
async function explain(study, ids) {
  const mayBeGroup = view.hasEvidence(study) && ids.length > 2;
  const group = mayBeGroup ? await bestHolding(study, ids, WHOLE).catch(() => null) : null;
  const isGroup = group?.vertices.length === ids.length;
  const tooLarge = group && ids.length > MAX_EXPLAINED;
  const simplex = tooLarge ? null : await study.get("/simplex", { v: ids });
  const wasJudged = (simplex?.probability ?? simplex?.count) != null;
  const isStored = !view.isDerived(study.now) && Boolean(study.stored.build);
  const { stored, about } = study;
  if (isGroup && !simplex?.admitted) {
    const body = [
      wholeGroup(group),
      wasJudged && wholeGroupReason(simplex),
      simplex && eventNames(simplex),
      isStored && wholeGroupLink(stored, about, group),
    ];
    return { title: shortTitle(group), body };
  }
  const body = [
    isGroup && wholeGroup(group),
    simplex && verdictOn(study, simplex, isGroup),
    group && !isGroup && partOf(group),
    simplex && [eventNames(simplex), weightDetails(study, simplex)],
    simplex && isStored && browserLink(stored, about, simplex),
  ];
  return { title: shortTitle(simplex ?? { labels: ids }), body };
}

/** What kind of whole group it is, and the evidence for it. */
function howSure({ count: events, at_least: least, at_most: most, probability }) {
  if (events) return ["✓ An observed whole group.", `They all met ${times(events)}.`];
  if (least) {
    const range = `at least ${times(least)}, and at most ${times(most)}`;
    return ["✓ A proved whole group.", `They all met ${least < most ? range : times(least)}.`];
  }
  return [
    "An estimated whole group.",
    ["The probability that they all met is ", percent(probability), "."],
  ];
}

/** Without a proof, the set was also scored by itself, which need not give the same figure. */
function wholeGroupReason({ at_least: least, count: events, reason: words }) {
  const opening = !(least || events) && "Scored by itself, without the search for whole groups: ";
  return element("p", {}, opening, inPlainWords(words));
}

/** The reason names three events. These are the rest too. */
function eventNames({ count: events, events: names }) {
  if (!(names?.length > 3)) return null;
  const which = events > MAX_EVENTS ? `The first ${MAX_EVENTS} events` : "The events";
  return element(
    "details",
    {},
    element("summary", {}, `${which} that held it`),
    element("p", {}, names.join(" · ")),
  );
}

function wholeGroup(group) {
  const { rank, vertices, weight } = group;
  const [kind, evidence] = howSure(group);
  return element(
    "p",
    {},
    element("b", {}, kind),
    " ",
    evidence,
    ` It ranks ${count(rank)}, has ${count(vertices.length)} members and weighs `,
    amount(weight),
    ".",
  );
}

function partOf(group) {
  const choose = button(shortTitle(group), () => view.select(group.vertices), { class: "link" });
  return element("p", {}, "It is part of the whole group ", choose, ".");
}

function reason({ summary }, { reason: words, status, support, threshold, margin }) {
  const opening = SUPPORT[summary.options.rule];
  if (!opening || !margin) return inPlainWords(words);
  const side = status === "admitted" ? " more than" : " short of";
  return [
    `${opening} `,
    amount(support),
    ". That is ",
    amount(Math.abs(margin)),
    `${side} the threshold of `,
    amount(threshold),
    ".",
  ];
}

function verdictOn(study, found, isWholeGroup) {
  if (isWholeGroup) return wholeGroupReason(found);
  if (found.dim < 2 && found.admitted && found.count == null) return null;
  let verdict = VERDICTS[found.status] ?? "✗ Left out.";
  if (found.at_least) verdict = "✓ Proved.";
  else if (found.status === "above_max_dim" && found.count) verdict = "Observed.";
  return element("p", {}, element("b", {}, verdict), " ", reason(study, found));
}

/** Where weight does not decide the groups, this is folded away. */
function weightDetails(study, found) {
  const parts = weightTables(found);
  if (!view.hasEvidence(study) || found.dim < 2) return parts;
  return found.admitted && element("details", {}, element("summary", {}, "Its weight"), parts);
}

function weightTables(found) {
  const weighed = (name, head, rows) =>
    table(name, [simplexColumn(head), amountColumn("Weight", ({ weight }) => weight)], rows);
  const above = found.facet
    ? "No larger group contains it."
    : `It lies in ${counted(found.upper_degree, "set")} of ${found.dim + 2}.`;
  const held = found.holds.map((one) => ({ ...one, vertices: [one.vertex], labels: [one.label] }));
  const origins = [
    simplexColumn("Its weight comes from"),
    shareColumn("Share of theirs", (one) => one.share),
    amountColumn("Amount", (one) => one.amount),
  ];
  return [
    found.admitted && element("p", {}, "It weighs ", amount(found.weight), `. ${above}`),
    found.dim === 0 && changeControls(found),
    found.dim > 1 &&
      found.boundary.length > 0 &&
      weighed("boundary", "Its parts", found.boundary),
    found.dim > 0 && found.admitted && table("origins", origins, held),
    found.cofaces.length > 0 &&
      weighed("cofaces", "The heaviest sets that contain it", found.cofaces.slice(0, MAX_COFACES)),
  ];
}
