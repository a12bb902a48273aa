// The rule and the slider, which derive a metaplex at another threshold without storing anything.
import { call, lastOnly, route } from "./api.js";
import { drawCurve, markCurve } from "./curve.js";
import { $, choices, element, put } from "./dom.js";
import { RULES } from "./generated/registries.js";
import * as view from "./view.js";
import { counted, rounded, titles } from "./words.js";

const FACTORS = Array.from({ length: 49 }, (_, at) => Number((2 ** (at / 8 - 3)).toPrecision(2)));
const PROBABILITIES = Array.from({ length: 50 }, (_, at) => (at + 1) / 50);
const COUNTS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20, 25, 30, 40, 50, 75, 100, 200, 500, 1000];
const SCALES = {
  theta_factor: { stops: FACTORS, label: (number) => `Threshold × ${number}` },
  min_probability: { stops: PROBABILITIES, label: (number) => `Probability from ${number}` },
  min_count: { stops: COUNTS, label: (number) => `In ${number} or more events` },
};
const latestCurve = lastOnly();
let stored, rule, plotted, moveTimer;
let pause = 0;

const byProbability = () => view.thresholdOption(rule) === "min_probability";
const scale = () => SCALES[view.thresholdOption(rule)];
const stops = () => scale().stops;
const storedLevel = () => stored.options[view.thresholdOption(stored.options.rule)];

export function reset() {
  clearTimeout(moveTimer);
  plotted = null;
  moveTimer = null;
}

/** A slow metaplex is asked less often while the slider moves. */
export function throttle(milliseconds) {
  pause = Math.min(milliseconds, 1000);
}

export function showSetting(study) {
  const { now } = study;
  stored = study.stored;
  rule = now.rule || stored.options.rule;
  $("threshold").hidden = stored.given;
  $("rule").value = rule;
  $("sliding").hidden = rule === "all";
  $("slider").max = stops().length - 1;
  if (!moveTimer) showLevel(levelOf(now));
}

/** Null if the build chooses the level, which is then known only from its summary. */
function levelOf(now) {
  if (now.at) return Number(now.at);
  if (!now.rule) return storedLevel();
  return byProbability() ? null : 1;
}

function showLevel(level) {
  const number = level == null ? "…" : rounded(level);
  const text = scale().label(number);
  $("level").textContent = rule === "all" ? "" : text;
  if (level == null) return;
  const gaps = stops().map((stop) => Math.abs(stop - level));
  $("slider").value = gaps.indexOf(Math.min(...gaps));
  $("slider").ariaValueText = text;
  markCurve($("slider").value / $("slider").max);
}

export function showCounts({ summary: { dimensions, options }, now }) {
  if (byProbability() && !moveTimer)
    showLevel(options.min_probability ?? dimensions[2]?.threshold ?? 1);
  const larger = dimensions.slice(3).reduce((sum, row) => sum + row.simplices, 0);
  const triangles = `${counted(dimensions[2]?.simplices ?? 0, "triangle")} of ${(dimensions[2]?.candidates ?? 0).toLocaleString("en")}`;
  put(
    $("admitted"),
    element("span", { class: "of-triangles" }, triangles),
    element("span", { class: "of-larger" }, `${larger.toLocaleString("en")} larger`),
  );
  plot(now);
}

async function plot(now) {
  const path = route(
    stored.name,
    "/thresholds",
    view.derivationQuery({ ...now, at: "", rule: rule === stored.options.rule ? "" : rule }),
  );
  if (path === plotted || stored.given || rule === "all") return;
  plotted = path;
  drawCurve([]);
  drawCurve((await latestCurve(call(path)).catch(() => ({ rows: [] }))).rows);
}

/** Why a derived metaplex cannot be shown. */
export function errorMessage(error) {
  if (error.code === "simplex_limit")
    return "That admits too many groups to try here. Raise the threshold, or choose another rule.";
  const lacksCounts = RULES[rule]?.reads_links && error.message.includes("link_weight");
  return lacksCounts
    ? "This rule needs each link's number of events. Add the network again, and choose the rule there."
    : error.message;
}

function move() {
  moveTimer = null;
  const at = stops()[$("slider").value];
  const asStored = rule === stored.options.rule && at === storedLevel();
  view.change({ rule: asStored ? "" : rule, at: asStored ? "" : at, from: 0 }, true);
}

put($("rule"), choices(Object.entries(titles(RULES))));
$("rule").onchange = () =>
  view.change({
    rule: $("rule").value === stored.options.rule ? "" : $("rule").value,
    at: "",
    from: 0,
  });
$("slider").oninput = () => {
  showLevel(stops()[$("slider").value]);
  moveTimer ??= setTimeout(move, Math.max(80, pause));
};
