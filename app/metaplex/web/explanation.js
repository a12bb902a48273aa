// Why the chosen group is in, or is not.
import { lastOnly } from "./api.js";
import { $, button, element, problem, put } from "./dom.js";
import { bestHolding } from "./groups.js";
import { browserLink, wholeGroupLink } from "./neo4j.js";
import { amountColumn, shareColumn, simplexColumn, table } from "./tables.js";
import * as view from "./view.js";
import { changeControls } from "./whatif.js";
import { amount, count, counted, percent, shortTitle } from "./words.js";

const VERDICTS = { admitted: "✓ Admitted.", rejected: "✗ Rejected.", tied: "✗ Tied." };
const SUPPORT = {
  mean: "Its boundary weighs",
  harmonic: "By its faces' harmonic mean, it counts as",
  minimum: "By its lightest face, it counts as",
};
const MAX_COFACES = 5;
/** The API explains no larger set. */
const MAX_EXPLAINED = 100;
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
  const group = mayBeGroup ? await bestHolding(study, ids, true).catch(() => null) : null;
  const isGroup = group?.vertices.length === ids.length;
  const tooLarge = group && ids.length > MAX_EXPLAINED;
  const simplex = tooLarge ? null : await study.get("/simplex", { v: ids });
  const wasJudged = (simplex?.probability ?? simplex?.count) != null;
  const isStored = !view.isDerived(study.now) && Boolean(study.stored.build);
  const { stored, about } = study;
  if (isGroup && !simplex?.admitted) {
    const body = [
      wholeGroup(group),
      wasJudged && element("p", {}, !(simplex.at_least || simplex.count) && "As a simplex: ", simplex.reason),
      isStored && wholeGroupLink(stored, about, group),
    ];
    return { title: shortTitle(group), body };
  }
  const body = [
    simplex && details(study, simplex),
    group && (isGroup ? wholeGroup(group) : partOf(group)),
    simplex && isStored && browserLink(stored, about, simplex),
  ];
  return { title: shortTitle(simplex ?? { labels: ids }), body };
}

/** What kind of whole group it is, and the evidence for it. */
function howSure({ count: events, at_least: least, at_most: most, probability }) {
  if (events) return ["✓ An observed whole group.", `${counted(events, "event")} held them all.`];
  if (least)
    return [
      "✓ A proved whole group.",
      `At least ${counted(least, "event")} held them all, and at most ${count(most)}.`,
    ];
  return [
    "An estimated whole group.",
    ["Some event held them all with a probability of ", percent(probability), "."],
  ];
}

function wholeGroup(group) {
  const { rank, vertices, weight } = group;
  const [kind, evidence] = howSure(group);
  return element(
    "p",
    {},
    element("b", {}, kind),
    ` It ranks ${count(rank)}, has ${count(vertices.length)} members and weighs `,
    amount(weight),
    ". ",
    evidence,
  );
}

function partOf(group) {
  const choose = button(shortTitle(group), () => view.select(group.vertices), { class: "link" });
  return element("p", {}, "It is part of the whole group ", choose, ".");
}

function reason({ summary }, { reason: words, status, support, threshold, margin }) {
  const opening = SUPPORT[summary.options.rule];
  if (!opening || !margin) return words;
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

function details(study, found) {
  const weighed = (name, head, rows) =>
    table(name, [simplexColumn(head), amountColumn("Weight", ({ weight }) => weight)], rows);
  const above = found.facet
    ? "No larger group contains it."
    : `Sets one larger that contain it: ${count(found.upper_degree)}.`;
  const held = found.holds.map((one) => ({ ...one, vertices: [one.vertex], labels: [one.label] }));
  const origins = [
    simplexColumn("It holds weight from"),
    shareColumn("Of theirs", (one) => one.share),
    amountColumn("Amount", (one) => one.amount),
  ];
  const verdict = VERDICTS[found.status] ?? (found.at_least ? "✓ Proved." : "✗ Not in.");
  return [
    (found.dim > 1 || !found.admitted) &&
      element("p", {}, element("b", {}, verdict), " ", reason(study, found)),
    found.admitted && element("p", {}, "It weighs ", amount(found.weight), `. ${above}`),
    found.dim === 0 && changeControls(found),
    found.dim > 1 &&
      found.boundary.length > 0 &&
      weighed("boundary", "Its boundary", found.boundary),
    found.dim > 0 && found.admitted && table("origins", origins, held),
    found.cofaces.length > 0 &&
      weighed("cofaces", "The heaviest that contain it", found.cofaces.slice(0, MAX_COFACES)),
  ];
}
