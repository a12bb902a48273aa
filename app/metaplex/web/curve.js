// The small plot over the slider: how many simplices each threshold admits, on a log scale.
import { $, put, shape } from "./dom.js";
import { count } from "./words.js";

const WIDTH = 100;
const HEIGHT = 30;
const marker = shape("path", { class: "marker" });

/** A row's `share` is its place along the slider, from 0 to 1. */
export function drawCurve(rows) {
  const most = Math.max(1, ...rows.flatMap(({ triangles, larger }) => [triangles, larger ?? 0]));
  const height = (value) => HEIGHT - 1 - ((HEIGHT - 2) * Math.log1p(value)) / Math.log1p(most);
  const line = (key) =>
    rows
      .flatMap((row) => (row[key] == null ? [] : `${WIDTH * row.share},${height(row[key])}`))
      .join(" ");
  const about = rows.length
    ? `Triangles admitted, on a log scale: from ${count(rows[0].triangles)} at ${rows[0].at} to ${count(rows.at(-1).triangles)} at ${rows.at(-1).at}`
    : "";
  $("curve").setAttribute("viewBox", `0 0 ${WIDTH} ${HEIGHT}`);
  put(
    $("curve"),
    shape("title", {}, about),
    rows.length > 0 && [
      shape("polygon", {
        class: "of-triangles",
        points: `0,${HEIGHT} ${line("triangles")} ${WIDTH},${HEIGHT}`,
      }),
      shape("polyline", { class: "of-larger", points: line("larger") }),
    ],
    marker,
  );
}

export const markCurve = (share) => marker.setAttribute("d", `M${WIDTH * share},0v${HEIGHT}`);
