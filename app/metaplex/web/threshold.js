// The rule and the slider, which derive a metaplex at another threshold without storing anything.
import { call, lastOnly, route } from "./api.js";
import { drawCurve, markCurve } from "./curve.js";
import { $, choices, element, put } from "./dom.js";
import { RULES } from "./generated/registries.js";
import { inPlainWords } from "./options.js";
import * as view from "./view.js";
import { count, counted, percent, rounded, times } from "./words.js";

const FACTORS = Array.from({ length: 49 }, (_, at) => Number((2 ** (at / 8 - 3)).toPrecision(2)));
const STRICTNESS = Array.from({ length: 41 }, (_, at) => (at - 20) / 20);
const COUNTS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20, 25, 30, 40, 50, 75, 100, 200, 500, 1000];
/** For each option that the slider can set: its stops, its value if unset, and its label. */
const SCALES = {
  theta_factor: { stops: FACTORS, usual: 1, label: (level) => `Threshold × ${rounded(level)}` },
  strictness: { stops: STRICTNESS, usual: 0, label: strictnessLabel },
  min_count: { stops: COUNTS, usual: 1, label: (level) => `Met at least ${times(level)}` },
};
const NEEDS = { counts: "needs pair counts", events: "needs events", edges: "needs plain links" };
const latestCurve = lastOnly();
const latestRules = lastOnly();
let stored, rule, stops, plotted, moveTimer;
let pause = 0;

const option = () => view.thresholdOption(rule);
const storedLevel = () => stored.options[option()] ?? SCALES[option()].usual;
/** Where the slider stands until it is moved. */
const startingLevel = () => (rule === stored.options.rule ? storedLevel() : SCALES[option()].usual);
const canSlide = () => rule !== "all" && (!stored.given || RULES[rule].reads_events);

/** Each size has a cut of its own, so no one probability can name the position. */
function strictnessLabel(level) {
  if (level === 1) return "Only what is proved";
  if (level) return `${rounded(100 * Math.abs(level))}% ${level > 0 ? "stricter" : "looser"}`;
  const hasOwnCut = rule === stored.options.rule && stored.options.min_probability != null;
  return hasOwnCut ? "As it was built" : "Best estimate";
}

/** Begin with a metaplex that has just been opened. */
export function reset(opened) {
  clearTimeout(moveTimer);
  plotted = null;
  moveTimer = null;
  stored = opened;
  offerRules([]);
  latestRules(call(route(stored.name, "/rules"))).then(
    ({ rules }) => offerRules(rules),
    () => {}, // All stay on offer, and one that cannot be used says why when it is chosen.
  );
}

/** A rule that the data cannot serve is disabled, and says what it lacks. */
function offerRules(rules) {
  const offered = Object.entries(RULES).map(([name, { title }]) => {
    if (stored.given && name === stored.options.rule) return choices([[name, "As given"]]);
    const needs = rules.find((one) => one.rule === name)?.needs;
    if (!needs) return choices([[name, title]]);
    return element("option", { value: name, disabled: "" }, `${title} (${NEEDS[needs]})`);
  });
  put($("rule"), offered);
  $("rule").value = view.current().rule || stored.options.rule;
}

/** A slow metaplex is asked less often while the slider moves. */
export function throttle(milliseconds) {
  pause = Math.min(milliseconds, 1000);
}

export function showSetting({ now }) {
  rule = Object.hasOwn(RULES, now.rule) ? now.rule : stored.options.rule;
  // The stored level is a stop too, so that the first step is a step away from it.
  stops = [...new Set([...SCALES[option()].stops, startingLevel()])].sort((a, b) => a - b);
  $("rule").value = rule;
  $("sliding").hidden = !canSlide();
  $("slider").max = stops.length - 1;
  if (!moveTimer) showLevel(now.at ? Number(now.at) : startingLevel());
}

/** The slider's position that is nearest to a level. */
function stopAt(level) {
  const gaps = stops.map((stop) => Math.abs(stop - level));
  return gaps.indexOf(Math.min(...gaps));
}

function showLevel(level) {
  const text = SCALES[option()].label(level);
  $("level").textContent = canSlide() ? text : "";
  $("slider").value = stopAt(level);
  $("slider").ariaValueText = text;
  markCurve($("slider").value / $("slider").max);
}

export function showCounts({ summary: { dimensions, overview, given }, now }) {
  const larger = dimensions.slice(3).reduce((sum, row) => sum + row.simplices, 0);
  const { simplices = 0, candidates = 0 } = dimensions[2] ?? {};
  const triangles = counted(simplices, "triangle") + (given ? "" : ` of ${count(candidates)}`);
  put(
    $("admitted"),
    overview && groupsInBrief(overview),
    element(
      "span",
      {},
      element("span", { class: "of-triangles" }, triangles),
      ", ",
      element("span", { class: "of-larger" }, `${count(larger)} larger`),
    ),
  );
  plot(now);
}

/** These figures are those of the table, so they are true wherever the slider stands. */
function groupsInBrief({ groups, proved, least_probability: least }) {
  const line = (...words) => element("span", {}, words);
  if (!groups || proved == null) return line(counted(groups, "group"));
  const whole = counted(groups, "whole group");
  if (proved === groups) return line(whole, groups > 1 ? ", all proved" : ", proved");
  return [
    line(`${whole}, ${proved ? count(proved) : "none"} proved`),
    line("Their lowest probability is ", percent(least)),
  ];
}

async function plot(now) {
  const path = route(stored.name, "/thresholds", {
    ...view.derivationQuery({ ...now, at: "" }, stored),
    by_strictness: option() === "strictness" || null,
  });
  if (path === plotted || !canSlide()) return;
  plotted = path;
  drawCurve([]);
  const { rows } = await latestCurve(call(path)).catch(() => ({ rows: [] }));
  drawCurve(rows.map((row) => ({ ...row, share: stopAt(row.at) / (stops.length - 1) })));
}

/** Why a derived metaplex cannot be shown. */
export function errorMessage(error) {
  if (error.code === "simplex_limit")
    return "That admits too many groups to try here. Move the slider to the right, or choose another rule.";
  return inPlainWords(error.message);
}

function move() {
  moveTimer = null;
  const at = stops[$("slider").value];
  const asStored = rule === stored.options.rule && at === storedLevel();
  view.change({ rule: asStored ? "" : rule, at: asStored ? "" : at, from: 0 }, true);
}

$("rule").onchange = () =>
  view.change({
    rule: $("rule").value === stored.options.rule ? "" : $("rule").value,
    ...view.ALL_GROUPS,
    at: "",
    parts: "",
  });
$("slider").oninput = () => {
  showLevel(stops[$("slider").value]);
  moveTimer ??= setTimeout(move, Math.max(80, pause));
};
