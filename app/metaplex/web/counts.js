// Counts by dimension, the conservation of weight, and the build's notices.
import { call, lastOnly, route } from "./api.js";
import { $, element, number, percent, plural, problem, table } from "./dom.js";

const latestCliques = lastOnly();
const latestSums = lastOnly();
const MOST_DIMS = 6;

export function showCounts(summary) {
  const { name, notices, input, dimensions } = summary;
  showTable(summary, null);
  const values = { max_dim: Math.max(MOST_DIMS, dimensions.length - 1) + 1, seconds: 2 };
  latestCliques(call(route(name, "/cliques", values))).then(
    (cliques) => showTable(summary, cliques),
    (error) => $("counts").append(problem(error)),
  );
  $("conservation").replaceChildren(element("p", { class: "quiet" }, "Adding up the stored weights…"));
  latestSums(call(route(name, "/conservation"))).then(showConservation, (error) => $("conservation").replaceChildren(problem(error)));

  const taken = Object.entries(input).map(([role, column]) => `${role.replace("_", " ")}: ${column}`);
  $("notices").open = notices.length > 0;
  $("notices").replaceChildren(
    element("summary", {}, notices.length ? `Notices (${notices.length})` : "How the input was read"),
    element("ul", {}, [...notices.map(({ message }) => message), `Read with ${taken.join(", ")}.`].map((text) => element("li", {}, text))),
  );
}

function showTable({ dimensions, total_weight: total }, cliques) {
  const counted = cliques?.dimensions ?? [];
  const shown = Math.max(dimensions.length, Math.min(counted.length, MOST_DIMS + 1));
  const rows = Array.from({ length: shown }, (_, dim) => {
    const share = (dimensions[dim]?.facet_weight ?? 0) / total;
    const inCliques = counted[dim]?.cliques ?? (cliques?.complete ? 0 : null);
    const held = share ? [percent(share), element("meter", { value: share, "aria-hidden": true })] : "";
    return [plural(dim), number(dimensions[dim]?.simplices ?? 0), cliques ? number(inCliques) : "…", held];
  });
  $("counts").replaceChildren(table(["", "Admitted", "Cliques", "Weight that ends here"], rows));
  if (counted.length > shown || cliques?.complete === false) $("counts").append(element("p", { class: "quiet" }, "The cliques go on to higher dimensions."));
}

function showConservation({ conserved, vertex_weight: vertices, facet_weight: facets }) {
  const verdict = element("b", {}, conserved ? "✓ Weight is conserved. " : "✗ Weight is not conserved. ");
  const sums = `The vertices weigh ${number(vertices)}, and the facets (the largest groups) ${number(facets)}.`;
  $("conservation").replaceChildren(element("p", conserved ? {} : { class: "problem" }, verdict, sums));
}
