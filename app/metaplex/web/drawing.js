// The main drawing and its controls. A very large metaplex is drawn in part.
import { lastOnly } from "./api.js";
import { colouring, fetchValues } from "./colouring.js";
import { $, put } from "./dom.js";
import { Figure } from "./figure.js";
import { findVertex } from "./finder.js";
import { ZOOM_STEP } from "./gestures.js";
import { areWhole } from "./groups.js";
import { legend } from "./legend.js";
import * as view from "./view.js";
import { count } from "./words.js";

const MAX_AROUND = 50;
/** The tables wait so many milliseconds for the drawing, and are then shown without it. */
const PATIENCE = 300;
const latest = lastOnly();
const latestValues = lastOnly();
export const figure = new Figure($("network"), view.change);
let drawn, around, centrality, colours;

export function clear() {
  latest(null);
  drawn = null;
  around = [];
  $("query").value = "";
  put($("partial"));
  put($("legend"));
  figure.clear();
  colourBy(null);
}

const request = (study, ids) => study.get("/skeleton", { around: ids, whole: areWhole(study) });

/** Resolves to what `show` takes. */
export async function fetch(study) {
  latest(null);
  around = around.filter((id) => !study.now.without.includes(id));
  const coming = request(study, around);
  const impatient = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  await Promise.race([coming.catch(() => {}), impatient]);
  return { coming };
}

export async function show(study, { coming }, ids = around) {
  $("network").ariaBusy = true;
  if (!drawn) $("partial").textContent = "Laying out the drawing…";
  try {
    drawn = await latest(coming);
    around = ids;
    $("partial").textContent = whatIsLeftOut(study);
    colours = centrality && colouring(drawn.vertices, centrality);
    figure.draw(drawn, colours?.colours);
    mark(view.current());
    if (!around.length) follow({ ...study, now: view.current() });
  } catch (error) {
    clear();
    $("partial").textContent = `It could not be drawn. ${error.message}`;
  }
  $("network").ariaBusy = false;
}

export const refresh = (study) => show(study, { coming: request(study, around) });

const totalOf = ({ summary }, dim) => summary.dimensions[dim]?.simplices ?? 0;

function whatIsLeftOut(study) {
  const cuts = [
    [drawn.vertices.length, totalOf(study, 0), "vertices"],
    [drawn.edges.length, totalOf(study, 1), "edges"],
    [drawn.hulls.length, drawn.total_groups, "groups"],
  ]
    .filter(([shown, total]) => shown < total)
    .map(([shown, total, things]) => `${count(shown)} of ${count(total)} ${things}`);
  if (!cuts.length) return "";
  if (drawn.vertices.length === totalOf(study, 0))
    return `All vertices are drawn, with the strongest ${cuts.join(" and ")}.`;
  const part = around.length ? "the part around your choice" : "its strongest part";
  return `This is ${part}: ${cuts.join(", ")}.`;
}

/** A choice outside the drawn part brings its own surroundings. */
export function follow(study) {
  if (!drawn || drawn.vertices.length === totalOf(study, 0)) return;
  const ids = study.now.v.slice(0, MAX_AROUND);
  const isShown = ids.length ? figure.holds(ids) : !around.length;
  if (!isShown) show(study, { coming: request(study, ids) }, ids);
}

export function mark(now) {
  $("rejected").checked = Boolean(now.rejected);
  $("outlined").checked = !now.plain;
  if (now.tab !== "central") colourBy(null);
  if (drawn) put($("legend"), legend(drawn, colours, now));
  figure.mark({ ids: now.v, rejected: Boolean(now.rejected), plain: Boolean(now.plain) });
}

/** Colour the vertices by a ranking or, given null, by community. */
export async function colourBy(ranking) {
  const isWanted = ranking && view.current().tab === "central";
  // The ranking's own panel reports a failure.
  const found = await latestValues(isWanted ? fetchValues(ranking).catch(() => null) : null);
  if (!found && !centrality) return;
  centrality = found;
  if (!drawn) return;
  colours = centrality && colouring(drawn.vertices, centrality);
  figure.paint(colours?.colours);
  put($("legend"), legend(drawn, colours, view.current()));
}

async function search(event) {
  event.preventDefault();
  const vertex = await findVertex($("query"));
  if (vertex) view.select([vertex.id]);
}

$("search").onsubmit = search;
$("query").addEventListener("input", (event) => {
  // Browsers report the choice of a suggestion with this input type, or with none.
  const tookSuggestion = (event.inputType ?? "insertReplacementText") === "insertReplacementText";
  if (tookSuggestion && $("query").value) search(event);
});
$("rejected").onchange = () => view.change({ rejected: $("rejected").checked ? "1" : "" }, true);
$("outlined").onchange = () => view.change({ plain: $("outlined").checked ? "" : "1" }, true);
$("zoom-in").onclick = () => figure.zoom(ZOOM_STEP);
$("zoom-out").onclick = () => figure.zoom(1 / ZOOM_STEP);
$("zoom-fit").onclick = () => figure.fit();
