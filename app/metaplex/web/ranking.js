// The ranked table and its controls.
import { call, lastOnly, route, send } from "./api.js";
import { $, element, number, plural, problem, table, title } from "./dom.js";
import * as view from "./view.js";

const PAGE = 10;
const SAMPLE = 512;
const latest = lastOnly();
let items = [];

export async function showRanking(summary, { measure, dim, alpha, offset, sample }) {
  const dims = summary.dimensions.filter((row) => row.simplices > row.facets).map((row) => row.dim);
  if (dims.length && !dims.includes(Number(dim))) dim = dims[0];
  $("dim").replaceChildren(...dims.map((at) => element("option", { value: at }, plural(at))));
  $("measure").value = measure;
  $("dim").value = dim;
  $("alpha").value = $("alpha-value").textContent = alpha;
  $("places").textContent = dims.length ? "Ranking…" : "";
  $("download").disabled = $("previous").disabled = $("next").disabled = !dims.length;
  if (!dims.length) return $("ranking").replaceChildren(element("p", { class: "quiet" }, "With no edge, there is nothing to rank."));

  const question = { dim, alpha, sample: measure === "degree" ? "" : sample };
  $("download").onclick = () => download(summary.name, { ...question, measure });
  $("ranking").ariaBusy = true;
  try {
    showPage(await latest(call(route(summary.name, `/centralities/${measure}`, { ...question, offset, limit: PAGE }))), measure);
  } catch (error) {
    const estimate = element("button", { onclick: () => view.change({ sample: SAMPLE }) }, "Estimate it instead");
    $("ranking").replaceChildren(problem(error), error.code === "too_long" && !sample ? estimate : "");
    $("places").textContent = "";
  }
  $("ranking").ariaBusy = false;
}

function showPage(page, measure) {
  items = page.items;
  const rows = items.map((row) => [row.rank, element("button", { class: "link" }, title(row)), number(row.weight), number(row.value)]);
  const heading = measure[0].toUpperCase() + measure.slice(1) + (page.estimate ? " (estimate)" : "");
  $("ranking").replaceChildren(table(["#", "Simplex", "Weight", heading], rows, 2));
  if (measure === "closeness" && new Set(items.map((row) => row.component_size)).size + (items[0]?.component_size < page.total) > 1) {
    $("ranking").append(element("p", { class: "note" }, "Closeness is per component, which favours small ones. Harmonic compares across them."));
  }
  $("ranking").querySelectorAll("tbody tr").forEach((row, at) => (row.onclick = () => view.select(items[at].vertices)));
  $("places").textContent = `${number(page.offset + 1)}–${number(page.offset + items.length)} of ${number(page.total)}`;
  $("previous").disabled = page.offset === 0;
  $("next").disabled = page.offset + PAGE >= page.total;
  markRanking(view.current().v);
}

export function markRanking(ids) {
  $("ranking").querySelectorAll("tbody tr").forEach((row, at) => (row.ariaCurrent = view.sameIds(items[at].vertices, ids)));
}

async function download(name, question) {
  try {
    const file = await (await send(route(name, "/export", { ...question, format: "csv" }))).blob();
    const href = URL.createObjectURL(file);
    element("a", { href, download: `${name}-${question.measure}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    $("ranking").append(problem(error));
  }
}

for (const id of ["measure", "dim", "alpha"]) $(id).onchange = () => view.change({ [id]: $(id).value, offset: 0 }, true);
$("alpha").oninput = () => ($("alpha-value").textContent = $("alpha").value);
for (const [id, step] of [["previous", -PAGE], ["next", PAGE]]) {
  $(id).onclick = () => view.change({ offset: Math.max(0, Number(view.current().offset) + step) }, true);
}
