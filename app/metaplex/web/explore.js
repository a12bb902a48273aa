// One metaplex: brings the drawing and the panels in line with the view.
//
// A panel is drawn from a `study`: the stored summary, the view, the summary of the metaplex on
// show (the stored one, or one derived from it), and `get`, which fetches one of its routes.
import { call, lastOnly, route } from "./api.js";
import { showComparison } from "./compare.js";
import { $ } from "./dom.js";
import * as drawing from "./drawing.js";
import { showEvents } from "./events.js";
import { showExplanation } from "./explanation.js";
import * as groups from "./groups.js";
import { showRanking } from "./ranking.js";
import { showSummary } from "./summary.js";
import { resetTrust } from "./trust.js";
import { markRows, PAGE } from "./tables.js";
import { showDeleting, showExports } from "./exports.js";
import * as threshold from "./threshold.js";
import { showDerivation } from "./derivation.js";
import * as view from "./view.js";
import { fetchChanges, showWhatIf } from "./whatif.js";

const TABS = [...$("tabs").children];
const PANELS = {
  central: showRanking,
  "what-if": showWhatIf,
  summary: showSummary,
  take: showExports,
};
const latest = lastOnly();
let opened, study, before;

export function open(given) {
  opened = given;
  before = {};
  threshold.reset(opened.stored);
  drawing.clear();
  update(view.current());
}

/** The metaplex on show has been stored. Its results are the same, so only a little is redrawn. */
export function markStored(summary) {
  Object.assign(opened.stored, summary, { stored: true });
  showDeleting(opened);
  if (!study) return;
  showExplanation(study, false);
  if (study.now.tab === "summary") showSummary(study);
}

export function close() {
  latest(null);
  study = null;
}

export function update(now) {
  const changed = (...keys) =>
    keys.some((key) => JSON.stringify(now[key]) !== JSON.stringify(before[key]));
  const tab = TABS.some((one) => one.dataset.tab === now.tab) ? now.tab : "groups";
  for (const one of TABS) {
    one.ariaPressed = one.dataset.tab === tab;
    $(`tab-${one.dataset.tab}`).hidden = one.dataset.tab !== tab;
  }
  if (changed("rule", "at", "without", "weigh")) {
    reload(now);
  } else if (study) {
    study = { ...study, now };
    if (changed(...groups.VIEW_KEYS)) groups.refresh(study);
    if (changed("parts")) drawing.refresh(study);
    if (changed("estimated")) showEvents(study);
    if (changed("tab", "measure", "dim", "alpha", "offset", "sample")) PANELS[now.tab]?.(study);
    if (changed("tab", "other", "match")) showComparison(study);
    if (changed("v")) showSelection();
    drawing.mark(now);
  }
  before = now;
}

function showSelection() {
  showExplanation(study);
  markRows($("ranking"), study.now.v);
  groups.follow(study);
  drawing.follow(study);
}

/** The summary and the groups arrive together, and the drawing too unless it is slow. */
async function reload(now) {
  const path = (tail, values) =>
    route(opened.stored.name, tail, { ...view.derivationQuery(now, opened.stored), ...values });
  const pending = { ...opened, now, path, get: (tail, values) => call(path(tail, values)) };
  const isFirstView = !("m" in before);
  study = null;
  threshold.showSetting(pending);
  showDerivation(pending);
  $("explore").ariaBusy = true;
  const begun = performance.now();
  if (isFirstView) groups.showMeanwhile(pending);
  try {
    const [summary, page, skeleton] = await latest(
      Promise.all([fetchSummary(pending), groups.fetch(pending), drawing.fetch(pending)]),
    );
    study = { ...pending, summary };
    $("trouble").textContent = "";
    showAll(page, skeleton);
    before = now;
    update(view.current()); // It may have moved on meanwhile.
  } catch (error) {
    if (!view.isDerived(now) || [401, 409].includes(error.status)) opened.fail(error);
    $("trouble").textContent = threshold.errorMessage(error);
  }
  $("explore").classList.toggle("stale", !study);
  $("explore").ariaBusy = false;
  threshold.throttle(performance.now() - begun);
}

/** With an `overview` of the groups and, if it is derived, with those `gained` and `lost`. */
async function fetchSummary(pending) {
  const { now, stored, get } = pending;
  const [summary, overview] = await Promise.all([
    view.isDerived(now) ? fetchChanges(pending, { limit: PAGE }) : stored,
    get("/overview").catch(() => null), // If the search is refused, the table says why.
  ]);
  return { ...summary, overview };
}

function showAll(page, skeleton) {
  threshold.showCounts(study);
  showDerivation(study);
  groups.show(study, page);
  showEvents(study);
  drawing.show(study, skeleton);
  showExplanation(study, false);
  resetTrust(study);
  showComparison(study);
  PANELS[study.now.tab]?.(study);
}

for (const one of TABS) one.onclick = () => view.change({ tab: one.dataset.tab }, true);
addEventListener("keydown", ({ key }) => {
  if (key === "Escape" && view.current().v.length && !document.querySelector("dialog[open]"))
    view.select([]);
});
