// One metaplex: brings the figure and the panels in line with the view.
import { call, lastOnly, route } from "./api.js";
import { showCounts } from "./counts.js";
import { $, element, number } from "./dom.js";
import { showExplanation } from "./explanation.js";
import * as figure from "./figure.js";
import { markRanking, showRanking } from "./ranking.js";
import * as view from "./view.js";

const latestDrawing = lastOnly();
const latestSearch = lastOnly();
let summary, about, before, drawn, around;

export function open(opened, service, now) {
  [summary, about, before, drawn, around] = [opened, service, {}, null, null];
  $("query").value = "";
  figure.clear();
  showCounts(summary);
  update(now);
}

export function update(now) {
  const changed = (...keys) => keys.some((key) => JSON.stringify(now[key]) !== JSON.stringify(before[key]));
  if (changed("measure", "dim", "alpha", "offset", "sample")) showRanking(summary, now);
  if (changed("v")) {
    showExplanation(summary, about, now.v);
    markRanking(now.v);
    draw(now.v);
  }
  $("rejected").checked = Boolean(now.rejected);
  figure.mark(now.v, Boolean(now.rejected));
  before = now;
}

/** A large metaplex is drawn in part, so a choice outside that part brings its own surroundings. */
async function draw(ids) {
  const fits = ids.length ? drawn?.complete || figure.holds(ids) : around?.length === 0;
  if (drawn && fits) return;
  $("partial").textContent = "Drawing…";
  try {
    drawn = await latestDrawing(call(route(summary.name, "/skeleton", { around: ids })));
    around = drawn.complete ? [] : ids;
    const total = summary.dimensions[0].simplices;
    const part = around.length ? "the heaviest simplices around your choice" : "its strongest part";
    $("partial").textContent = drawn.complete ? "" : `Too large to draw whole. This is ${part}: ${number(drawn.vertices.length)} of ${number(total)} vertices. The tables cover all of it.`;
    figure.draw(drawn);
  } catch (error) {
    $("partial").textContent = error.message;
  }
}

const search = (limit) => latestSearch(call(route(summary.name, "/vertices", { q: $("query").value, limit })));

$("query").oninput = async (event) => {
  $("query").setCustomValidity("");
  if (event.inputType === "insertReplacementText" || !event.inputType) return $("query").value && $("search").requestSubmit();
  const { items } = await search(8).catch(() => ({ items: [] }));
  $("matches").replaceChildren(...items.map(({ label }) => element("option", { value: label })));
};
$("search").onsubmit = async (event) => {
  event.preventDefault();
  const { items, message } = await search(1).catch((error) => error);
  if (items?.length) return view.select([items[0].id]);
  $("query").setCustomValidity(message ?? "No vertex has that id or label.");
  $("query").reportValidity();
};
$("rejected").onchange = () => view.change({ rejected: $("rejected").checked ? "1" : "" }, true);
addEventListener("keydown", ({ key }) => key === "Escape" && view.current().v.length && view.select([]));
