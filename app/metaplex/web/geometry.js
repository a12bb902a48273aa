// Shapes around points.

const turn = (a, b, c) => (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
const RIM = Array.from({ length: 28 }, (_, at) => (2 * Math.PI * at) / 28).map((angle) => ({
  x: Math.cos(angle),
  y: Math.sin(angle),
}));

export const clamp = (value, least, most) => Math.min(most, Math.max(least, value));
export const outline = (points) =>
  points.map(({ x, y }) => `${x.toFixed(2)},${y.toFixed(2)}`).join(" ");
export const joined = (pairs) => pairs.map(([a, b]) => `M${a.x},${a.y}L${b.x},${b.y}`).join("");

/** Of a convex polygon. */
export function area(corners) {
  let twice = 0;
  for (let at = 2; at < corners.length; at++)
    twice += turn(corners[0], corners[at - 1], corners[at]);
  return Math.abs(twice) / 2;
}

/** The convex hull, by Andrew's monotone chain. */
function hull(points) {
  const sorted = [...points].sort((a, b) => a.x - b.x || a.y - b.y);
  const half = (ordered) => {
    const kept = [];
    for (const point of ordered) {
      while (kept.length > 1 && turn(kept.at(-2), kept.at(-1), point) <= 0) kept.pop();
      kept.push(point);
    }
    return kept.slice(0, -1);
  };
  return [...half(sorted), ...half(sorted.reverse())];
}

/** The convex hull of some vertices' discs, each widened by `gap` and then scaled by `shrink`. */
export function hullOfDiscs(vertices, gap, shrink = 1) {
  const rims = vertices.flatMap(({ x, y, radius }) => {
    const reach = shrink * (radius + gap);
    return RIM.map((unit) => ({ x: x + reach * unit.x, y: y + reach * unit.y }));
  });
  return hull(rims);
}

/** The box around some vertices' discs. */
export function bounds(vertices) {
  const least = (edge) => Math.min(...vertices.map(edge));
  const left = least(({ x, radius }) => x - radius);
  const top = least(({ y, radius }) => y - radius);
  const right = -least(({ x, radius }) => -x - radius);
  const bottom = -least(({ y, radius }) => -y - radius);
  return { left, top, width: right - left, height: bottom - top };
}
