// Counts by dimension, the conservation of weight, and the build's notices.
import { call, lastOnly, route } from "./api.js";
import { $, element, problem, put, quiet } from "./dom.js";
import { inPlainWords } from "./options.js";
import { countColumn, shareColumn, table, textColumn } from "./tables.js";
import * as view from "./view.js";
import { amount, plural } from "./words.js";

const latestCliques = lastOnly();
const latestSums = lastOnly();
const MAX_DIMS = 6;

export function showSummary({ summary, stored: { name, input }, now }) {
  showTable(summary, null);
  const values = { max_dim: Math.max(MAX_DIMS, summary.dimensions.length - 1) + 1, seconds: 2 };
  latestCliques(now.without.length ? null : call(route(name, "/cliques", values))).then(
    (cliques) => showTable(summary, cliques),
    (error) => $("counts").append(problem(error)),
  );
  put($("conservation"), quiet("Adding up the weights…"));
  const facets = summary.dimensions.reduce((sum, row) => sum + row.facet_weight, 0);
  const own = {
    conserved: Math.abs(facets / summary.total_weight - 1) < 1e-9,
    vertex_weight: summary.total_weight,
    facet_weight: facets,
  };
  latestSums(view.isDerived(now) ? own : call(route(name, "/conservation"))).then(
    showConservation,
    (error) => put($("conservation"), problem(error)),
  );
  const taken = Object.entries(input).map(
    ([role, column]) => `${role.replaceAll("_", " ")}: ${column}`,
  );
  const lines = [
    ...summary.notices.map(({ message }) => inPlainWords(message)),
    `Read with ${taken.join(", ")}.`,
  ];
  put(
    $("notices"),
    lines.map((line) => element("li", {}, line)),
  );
}

function showTable({ dimensions, total_weight: total }, cliques) {
  const counted = cliques?.dimensions ?? [];
  const dims = Array.from(
    { length: Math.max(dimensions.length, Math.min(counted.length, MAX_DIMS + 1)) },
    (_, dim) => dim,
  );
  const columns = [
    textColumn("Simplices", plural),
    countColumn("Admitted", (dim) => dimensions[dim]?.simplices ?? 0),
    countColumn("Cliques", (dim) => counted[dim]?.cliques ?? (cliques?.complete ? 0 : null)),
    shareColumn("Weight that ends here", (dim) => (dimensions[dim]?.facet_weight ?? 0) / total),
  ];
  const more = counted.length > dims.length || cliques?.complete === false;
  put(
    $("counts"),
    table("counts", columns, dims),
    more && quiet("The cliques go on to higher dimensions."),
  );
}

function showConservation({ conserved, vertex_weight: vertices, facet_weight: facets }) {
  const verdict = element(
    "b",
    {},
    conserved ? "✓ Weight is conserved. " : "✗ Weight is not conserved. ",
  );
  const sums = [
    "The vertices weigh ",
    amount(vertices),
    ", and the simplices that it ends up in weigh ",
    amount(facets),
    ".",
  ];
  put($("conservation"), element("p", conserved ? {} : { class: "problem" }, verdict, sums));
}
