// The vertices' colours by a centrality.
import { GREY } from "./scene.js";
import { count, plural, rounded } from "./words.js";

const MAX_RANKED = 10_000;
/** Steps along viridis, from its light end. Lightness alone tells them apart. */
export const RAMP = ["#dde318", "#95d840", "#4ac16d", "#1fa187", "#277f8e", "#365c8d", "#46327e"];

/** Each vertex's value: its own, or the highest among the ranked simplices that hold it. */
export async function fetchValues({ title, dim, fetch }) {
  const { items, total, estimate } = await fetch({ limit: MAX_RANKED });
  const values = new Map();
  for (const { vertices, value } of items)
    for (const id of vertices) if (!values.has(id) && value != null) values.set(id, value);
  const name = estimate ? `${title.toLowerCase()} (estimate)` : title.toLowerCase();
  return {
    values,
    meaning: dim ? `highest ${name} of its ${plural(dim)}` : name,
    missing: total > items.length ? `not in the top ${count(items.length)}` : "not ranked",
  };
}

/** A colour for each of `vertices`, and the legend's words. Steps are by rank, as values are skewed. */
export function colouring(vertices, { values, meaning, missing }) {
  const own = vertices.map(({ id }) => values.get(id));
  const distinct = [...new Set(own.filter((value) => value != null))].sort((a, b) => a - b);
  const stepOf = new Map(
    distinct.map((value, rank) => {
      const share = distinct.length > 1 ? rank / (distinct.length - 1) : 1;
      return [value, Math.min(RAMP.length - 1, Math.floor(share * RAMP.length))];
    }),
  );
  const range = distinct.length ? `, ${rounded(distinct[0])} to ${rounded(distinct.at(-1))}` : "";
  return {
    colours: own.map((value) => RAMP[stepOf.get(value)] ?? GREY),
    meaning: meaning + range,
    missing: own.includes(undefined) && missing,
  };
}
