// One metaplex: brings the drawing and the panels in line with the view.
//
// A panel is drawn from a `study`: the stored summary, the view, the summary of what is being
// tried, and `ask`, which puts a question to that.
import { call, lastOnly, route } from "./api.js";
import { showComparison } from "./compare.js";
import { $ } from "./dom.js";
import * as drawing from "./drawing.js";
import { showExplanation } from "./explanation.js";
import * as groups from "./groups.js";
import { showRanking } from "./ranking.js";
import { showSummary } from "./summary.js";
import { resetSure } from "./sure.js";
import { markRows, PAGE } from "./tables.js";
import { showTakeaway } from "./takeaway.js";
import * as threshold from "./threshold.js";
import { showTrying } from "./trying.js";
import * as view from "./view.js";
import { showWhatIf } from "./whatif.js";

const TABS = [...$("tabs").children];
const PANELS = { central: showRanking, "what-if": showWhatIf, summary: showSummary, take: showTakeaway };
const latest = lastOnly();
let opened, study, before;

export function open(given) {
  [opened, before] = [given, {}];
  threshold.reset();
  drawing.clear();
  update(view.current());
}

export function close() {
  latest(null);
  study = null;
}

export function update(now) {
  const changed = (...keys) => keys.some((key) => JSON.stringify(now[key]) !== JSON.stringify(before[key]));
  const tab = TABS.some((one) => one.dataset.tab === now.tab) ? now.tab : "groups";
  for (const one of TABS) {
    one.ariaPressed = one.dataset.tab === tab;
    $(`tab-${one.dataset.tab}`).hidden = one.dataset.tab !== tab;
  }
  if (changed("rule", "at", "without", "weigh")) {
    retry(now);
  } else if (study) {
    study = { ...study, now };
    if (changed("member", "size", "from")) groups.refresh(study);
    if (changed("tab", "measure", "dim", "alpha", "offset", "sample")) PANELS[now.tab]?.(study);
    if (changed("tab", "other", "match")) showComparison(study);
    if (changed("v")) choose();
    drawing.mark(now);
  }
  before = now;
}

function choose() {
  showExplanation(study);
  markRows($("ranking"), study.now.v);
  groups.follow(study);
  drawing.follow(study);
}

/** The summary, the groups and the drawing arrive together, so that they always agree. */
async function retry(now) {
  const path = (tail, values) => route(opened.stored.name, tail, { ...view.variant(now), ...values });
  const asking = { ...opened, now, path, ask: (tail, values) => call(path(tail, values)) };
  study = null;
  threshold.showSetting(asking);
  showTrying(asking);
  $("explore").ariaBusy = true;
  const begun = performance.now();
  try {
    const summary = view.isTrying(now) ? asking.ask("/variant", { limit: PAGE }) : opened.stored;
    const found = await latest(Promise.all([summary, groups.fetch(asking), drawing.fetch(asking)]));
    study = { ...asking, summary: found[0] };
    $("trouble").textContent = "";
    showAll(found[1], found[2]);
    before = now;
    update(view.current()); // It may have moved on meanwhile.
  } catch (error) {
    if (!view.isTrying(now) || [401, 409].includes(error.status)) opened.fail(error);
    $("trouble").textContent = threshold.plainly(error);
  }
  $("explore").classList.toggle("stale", !study);
  $("explore").ariaBusy = false;
  threshold.pace(performance.now() - begun);
}

function showAll(page, skeleton) {
  threshold.showCounts(study);
  showTrying(study);
  groups.show(study, page);
  drawing.show(study, skeleton);
  showExplanation(study, false);
  resetSure(study);
  showComparison(study);
  PANELS[study.now.tab]?.(study);
}

for (const one of TABS) one.onclick = () => view.change({ tab: one.dataset.tab }, true);
addEventListener("keydown", ({ key }) => {
  if (key === "Escape" && view.current().v.length && !document.querySelector("dialog[open]")) view.select([]);
});
