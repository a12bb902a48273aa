// The whole events that counts prove and, on request, an estimate of the rest.
import { lastOnly } from "./api.js";
import { $, problem, put, quiet } from "./dom.js";
import { countColumn, markRows, PAGE, selfPaged, shareColumn, simplexColumn } from "./tables.js";
import * as view from "./view.js";
import { counted } from "./words.js";

const latest = lastOnly();
const MEMBERS = [
  simplexColumn("Exactly these met"),
  countColumn("Size", ({ vertices }) => vertices.length),
];
const PROVED = [...MEMBERS, countColumn("Times, at least", ({ times }) => times)];
const ESTIMATED = [
  ...MEMBERS,
  countColumn("Times, estimated", ({ times }) => times),
  countColumn("Times, at least", ({ at_least: times }) => times),
  shareColumn("Probability", ({ probability }) => probability),
];

/** Pairs can be proved where no group is, so say if that is all. The largest event comes first. */
function heading({ total, items: [largest] }, estimated) {
  const events = counted(total, "whole event");
  if (estimated) return `${events} proved or estimated`;
  const hasNoGroup = largest && largest.vertices.length < 3;
  return hasNoGroup ? `${events} proved, but none larger than a pair` : `${events} proved`;
}

export async function showEvents(study) {
  $("proved").hidden = !view.usesCounts(study);
  if ($("proved").hidden) return latest(null);
  const estimated = Boolean(study.now.estimated);
  const fetchPage = (page) => study.get("/events", { estimated, ...page });
  $("estimated").checked = estimated;
  $("proved").open ||= estimated;
  $("events").ariaBusy = true;
  $("proved-title").textContent = "Looking for whole events…";
  try {
    const page = await latest(fetchPage({ limit: PAGE }));
    $("proved-title").textContent = heading(page, estimated);
    const columns = estimated ? ESTIMATED : PROVED;
    const none = !estimated && quiet("Tick “Estimate the rest” for the most probable ones.");
    put($("events"), page.total ? selfPaged("events", columns, page, fetchPage) : none);
    markRows($("events"), view.current().v);
  } catch (error) {
    $("proved-title").textContent = "The whole events could not be listed";
    put($("events"), problem(error));
  }
  $("events").ariaBusy = false;
}

$("estimated").onchange = () => view.change({ estimated: $("estimated").checked ? "1" : "" }, true);
