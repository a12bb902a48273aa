// The groups, best first. Under counts they are the whole groups, unless the simplices are asked for.
import { lastOnly } from "./api.js";
import { $, button, choices, problem, put, quiet } from "./dom.js";
import {
  amountColumn,
  countColumn,
  markRows,
  PAGE,
  paged,
  shareColumn,
  simplexColumn,
  textColumn,
} from "./tables.js";
import * as view from "./view.js";
import { count, counted } from "./words.js";

const latest = lastOnly();
const latestPlace = lastOnly();
/** A search for a group names no more of its members, since they all go into one address. */
const MAX_NAMED = 100;
export const COLUMNS = [
  simplexColumn("Group"),
  countColumn("Size", ({ vertices }) => vertices.length),
  amountColumn("Weight", ({ weight }) => weight),
];
const EVIDENCE = [
  shareColumn("Probability", ({ probability }) => probability),
  textColumn(
    "Proved",
    ({ at_least: times }) => times > 0,
    (proved) => (proved ? "✓ yes" : "no"),
  ),
];
const OBSERVED = [
  countColumn("Events", ({ count: events }) => events),
  amountColumn("Expected", ({ expected }) => expected),
  amountColumn("q-value", ({ q_value: q }) => q),
];
let searchTimer, scrollToSelection;

export const areWhole = (study) => view.hasEvidence(study) && !study.now.parts;

function fetchPage(study, page) {
  const { member, size } = study.now;
  return study.get("/groups", { whole: areWhole(study), member, size, ...page });
}

/** The page that the view names. Should whole groups fail, the rest is still worth showing. */
export function fetch(study) {
  const offset = Math.max(0, parseInt(study.now.from) || 0);
  const page = fetchPage(study, { offset, limit: PAGE });
  return areWhole(study) ? page.catch((error) => ({ error })) : page;
}

/** The best group that holds all of some vertices, if there is one. */
export async function bestHolding(study, ids, whole) {
  const limit = ids.length > MAX_NAMED ? 100 : 1;
  const { items } = await study.get("/groups", { whole, v: ids.slice(0, MAX_NAMED), limit });
  return items.find(({ vertices }) => ids.every((id) => vertices.includes(id)));
}

export function show(study, page) {
  latest(null);
  showPage(study, page);
}

function showControls(study) {
  const { now, summary } = study;
  const sizes = summary.dimensions.filter(
    ({ dim, facets }) => dim > 1 && (facets || dim + 1 === Number(now.size)),
  );
  put(
    $("size"),
    choices([
      ["", "Any size"],
      ...sizes.map(({ dim, facets }) => [dim + 1, `${dim + 1} members (${count(facets)})`]),
    ]),
  );
  $("size").value = now.size;
  $("size").hidden = areWhole(study);
  $("whole-size").hidden = !areWhole(study);
  $("whole-choice").hidden = !view.hasEvidence(study);
  $("whole").checked = areWhole(study);
  if (document.activeElement !== $("whole-size")) $("whole-size").value = now.size;
  if (document.activeElement !== $("member")) $("member").value = now.member;
}

export async function refresh(study) {
  $("groups").ariaBusy = true;
  await latest(fetch(study)).then(
    (page) => showPage(study, page),
    (error) => put($("groups"), problem(error)),
  );
  $("groups").ariaBusy = false;
}

function showPage(study, page) {
  const { now } = study;
  $("groups").ariaBusy = false;
  showControls(study);
  if (page.error) return put($("groups"), problem(page.error));
  if (page.total && !page.items.length) return view.change({ from: 0 }, true);
  if (!page.total)
    return put($("groups"), quiet(now.member || now.size ? "No group matches." : whyNone(study)));
  const columns = [
    countColumn("#", ({ rank }) => rank),
    ...COLUMNS,
    ...("probability" in page.items[0] ? EVIDENCE : []),
    ...("q_value" in page.items[0] ? OBSERVED : []),
  ];
  const notices = study.stored.notices.length;
  put(
    $("groups"),
    paged(
      areWhole(study) ? "whole-groups" : "groups",
      columns,
      page,
      (other) => fetchPage(study, other),
      (from) => view.change({ from }, true),
    ),
    notices > 0 &&
      quiet(
        button(
          `${counted(notices, "notice")} on how it was built`,
          () => view.change({ tab: "summary" }, true),
          { class: "link" },
        ),
      ),
  );
  markRows($("groups"), view.current().v);
  if (scrollToSelection) $("groups").querySelector(".holds")?.scrollIntoView({ block: "nearest" });
  scrollToSelection = false;
}

const wasStopped = ({ options, notices }) =>
  options.max_dim === 1 || notices.some(({ code }) => code === "stopped");

function whyNone(study) {
  const { dimensions, given } = study.summary;
  if (areWhole(study)) return "No group of three or more is proved, or probable enough.";
  if (given) return "None of the given simplices has three or more members.";
  if (dimensions.length === 2 && wasStopped(study.summary))
    return "The build stopped at the edges, so no simplex is a group.";
  return dimensions[2]?.candidates
    ? "No group is admitted. Move the slider to the left to admit some."
    : "No three vertices are all linked, so there can be no group.";
}

/** Turn to the page of the chosen group, or of the best one that holds the choice. */
export async function follow(study) {
  const { now } = study;
  for (const id of ["groups", "events"]) markRows($(id), now.v);
  const shown = $("tab-groups").querySelector(".holds");
  const found = await latestPlace(
    shown || now.v.length < 3 ? null : bestHolding(study, now.v, areWhole(study)),
  ).catch(() => null);
  const rank = found?.rank;
  scrollToSelection = Boolean(rank);
  if (rank) view.change({ member: "", size: "", from: PAGE * Math.floor((rank - 1) / PAGE) }, true);
}

$("member").oninput = () => {
  clearTimeout(searchTimer);
  searchTimer = setTimeout(() => view.change({ member: $("member").value, from: 0 }, true), 120);
};
$("size").onchange = () => view.change({ size: $("size").value, from: 0 }, true);
$("whole-size").onchange = () => {
  if ($("whole-size").reportValidity()) view.change({ size: $("whole-size").value, from: 0 }, true);
};
$("whole").onchange = () =>
  view.change({ parts: $("whole").checked ? "" : "1", size: "", from: 0 }, true);
for (const id of ["groups", "events", "ranking"]) {
  $(id).onclick = ({ target }) => {
    // A click anywhere on a row is a click on its button.
    if (!target.closest("button")) target.closest("tbody tr")?.querySelector("button").click();
  };
}
