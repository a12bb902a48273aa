// The groups, best first. Where the rule says how sure each is, they are the whole groups.
import { lastOnly } from "./api.js";
import { assumptionsOf, footnotes } from "./caveats.js";
import { columnsFor } from "./columns.js";
import { $, choices, element, problem, put, quiet } from "./dom.js";
import { inPlainWords } from "./options.js";
import { grid, markRows, PAGE, paged } from "./tables.js";
import * as view from "./view.js";
import { count } from "./words.js";

/** The parts of the view that change the table, and nothing else. */
export const VIEW_KEYS = ["parts", "member", "size", "sort", "q", "runs", "noise", "from"];
const latest = lastOnly();
const latestPlace = lastOnly();
/** A search for a group names no more of its members, since they all go into one address. */
const MAX_NAMED = 100;
const MIN_EDGES_OF_SLOW_SEARCH = 3000;
let searchTimer, scrollToSelection;

export const areWhole = (study) => view.hasEvidence(study) && !study.now.parts;

const listing = (study) => ({
  whole: areWhole(study),
  parts: view.hasEvidence(study) && !areWhole(study),
});

function fetchPage(study, page) {
  const { member, size, sort, q, runs, noise } = study.now;
  return study.get("/groups", {
    ...listing(study),
    ...(view.usesEvents(study) && { sort, max_q_value: q }),
    ...(runs && !view.hasEvidence(study) && { runs, noise }),
    member,
    size,
    ...page,
  });
}

/** The page that the view names. Should its search fail, the rest is still worth showing. */
export function fetch(study) {
  const offset = Math.max(0, parseInt(study.now.from) || 0);
  const page = fetchPage(study, { offset, limit: PAGE });
  return areWhole(study) || study.now.runs ? page.catch((error) => ({ error })) : page;
}

/** While the search for whole groups runs, show the best of the parts that it joins. */
export async function showMeanwhile(study) {
  const edges = study.stored.dimensions[1]?.simplices ?? 0;
  if (!areWhole(study) || edges < MIN_EDGES_OF_SLOW_SEARCH) return;
  const page = await latest(study.get("/groups", { limit: PAGE })).catch(() => null);
  if (!page?.items.length) return;
  const words = "Still looking for the whole groups. These are the best of their parts.";
  put(
    $("groups"),
    element("p", { id: "meanwhile", role: "status" }, words),
    assumptionsOf(page),
    grid(columnsFor(page.items[0]), page.items),
  );
}

/** The best group that holds all of some vertices, if there is one. */
export async function bestHolding(study, ids, among = listing(study)) {
  const limit = ids.length > MAX_NAMED ? 100 : 1;
  const { items } = await study.get("/groups", { ...among, v: ids.slice(0, MAX_NAMED), limit });
  return items.find(({ vertices }) => ids.every((id) => vertices.includes(id)));
}

export function show(study, page) {
  latest(null);
  showPage(study, page);
}

function showControls(study) {
  const { now, summary } = study;
  const isWhole = areWhole(study);
  const listed = (row) => (listing(study).parts ? row.simplices : row.facets);
  const sizes = summary.dimensions.filter(
    (row) => row.dim > 1 && (listed(row) || row.dim + 1 === Number(now.size)),
  );
  put(
    $("size"),
    choices([
      ["", "Any size"],
      ...sizes.map((row) => [row.dim + 1, `${row.dim + 1} members (${count(listed(row))})`]),
    ]),
  );
  $("size").value = now.size;
  $("size").hidden = isWhole;
  $("whole-size").hidden = !isWhole;
  $("whole-choice").hidden = !view.hasEvidence(study);
  $("whole").checked = isWhole;
  $("tested").hidden = !view.usesEvents(study);
  $("sort").value = now.sort;
  $("q").value = now.q;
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
  $("groups").ariaBusy = false;
  showControls(study);
  if (page.error) return put($("groups"), problem({ message: inPlainWords(page.error.message) }));
  if (page.total && !page.items.length) return view.change({ from: 0 }, true);
  const table =
    page.total > 0 &&
    paged(
      areWhole(study) ? "whole-groups" : "groups",
      columnsFor(page.items[0]),
      page,
      (other) => fetchPage(study, other),
      (from) => view.change({ from }, true),
    );
  put($("groups"), assumptionsOf(page), table || quiet(whyNone(study)), footnotes(study, page));
  markRows($("groups"), view.current().v);
  if (scrollToSelection) $("groups").querySelector(".holds")?.scrollIntoView({ block: "nearest" });
  scrollToSelection = false;
}

const wasStopped = ({ options, notices }) =>
  options.max_dim === 1 || notices.some(({ code }) => code === "stopped");

function whyNone(study) {
  const { dimensions, given } = study.summary;
  const { member, size, q } = study.now;
  if (member || size) return "No group matches.";
  if (view.usesEvents(study))
    return q
      ? "None of them met more often than its parts explain."
      : "No three vertices were together in that many events.";
  if (areWhole(study)) return "No group of three or more is proved, or probable enough.";
  if (given) return "None of the given sets has three or more members.";
  if (dimensions.length === 2 && wasStopped(study.summary))
    return "The build stopped at pairs, so it has no groups.";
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
    shown || now.v.length < 3 ? null : bestHolding(study, now.v),
  ).catch(() => null);
  const rank = found?.rank;
  scrollToSelection = Boolean(rank);
  if (rank) view.change({ ...view.ALL_GROUPS, from: PAGE * Math.floor((rank - 1) / PAGE) }, true);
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
for (const id of ["sort", "q"])
  $(id).onchange = () => view.change({ [id]: $(id).value, from: 0 }, true);
for (const id of ["groups", "events", "ranking"]) {
  $(id).onclick = ({ target }) => {
    // A click anywhere on a row is a click on its button.
    if (!target.closest("button")) target.closest("tbody tr")?.querySelector("button").click();
  };
}
