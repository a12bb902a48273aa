// The ranked table and its controls.
import { lastOnly } from "./api.js";
import { $, button, choices, element, problem, put, quiet } from "./dom.js";
import { colourBy } from "./drawing.js";
import { MEASURES } from "./generated/registries.js";
import { amountColumn, countColumn, markRows, PAGE, paged, simplexColumn } from "./tables.js";
import * as view from "./view.js";
import { plural, titles } from "./words.js";

const SAMPLE = 512;
const latest = lastOnly();

export async function showRanking({ summary, get, now: { measure, dim, alpha, offset, sample } }) {
  const dims = summary.dimensions.filter((row) => row.simplices > row.facets).map((row) => row.dim);
  if (dims.length && !dims.includes(Number(dim))) dim = dims[0];
  put($("dim"), choices(dims.map((at) => [at, plural(at)])));
  $("measure").value = measure;
  $("dim").value = dim;
  $("alpha").value = alpha;
  $("alpha-value").textContent = alpha;
  if (!dims.length)
    return latest(put($("ranking"), quiet("With no edge, there is nothing to rank.")));

  if (!MEASURES[measure]?.can_estimate) sample = "";
  const fetch = (page) => get(`/centralities/${measure}`, { dim, alpha, sample, ...page });
  if (!$("ranking").hasChildNodes()) put($("ranking"), quiet("Ranking…"));
  $("ranking").ariaBusy = true;
  try {
    showPage(await latest(fetch({ offset, limit: PAGE })), measure, fetch);
    colourBy({ title: MEASURES[measure].title, dim: Number(dim), fetch });
  } catch (error) {
    colourBy(null);
    put(
      $("ranking"),
      problem(error),
      error.code === "too_long" &&
        !sample &&
        button("Estimate it instead", () => view.change({ sample: SAMPLE })),
    );
  }
  $("ranking").ariaBusy = false;
}

function showPage(page, measure, fetch) {
  const { items, total, estimate } = page;
  if (total && !items.length) return view.change({ offset: 0 }, true);
  const { title, per_component: perComponent } = MEASURES[measure];
  const columns = [
    countColumn("#", ({ rank }) => rank),
    simplexColumn("Simplex"),
    amountColumn("Weight", ({ weight }) => weight),
    amountColumn(title + (estimate ? " (estimate)" : ""), ({ value }) => value),
  ];
  const disconnected = perComponent && items.some((row) => row.component_size < total);
  put(
    $("ranking"),
    paged(measure, columns, page, fetch, (offset) => view.change({ offset }, true)),
    disconnected &&
      element(
        "p",
        { class: "note" },
        `${title} is per component, which favours small ones. Harmonic compares across them.`,
      ),
  );
  markRows($("ranking"), view.current().v);
}

put($("measure"), choices(Object.entries(titles(MEASURES))));
for (const id of ["measure", "dim", "alpha"])
  $(id).onchange = () => view.change({ [id]: $(id).value, offset: 0 }, true);
$("alpha").oninput = () => ($("alpha-value").textContent = $("alpha").value);
