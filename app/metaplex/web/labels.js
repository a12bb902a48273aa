// Where the vertices' labels go: clear of the discs and of each other. `figures/labels.py` does
// much the same for `plot`. All lengths here are pixels on the screen.
import { shape } from "./dom.js";
import { clamp } from "./geometry.js";

export const FONT = "Helvetica, Arial, sans-serif";
const ALWAYS_LABELLED = 10;
const MAX_LENGTH = 26;
const ROOM_PER_LABEL = 7000;
const CELL = 24;
const SLANTS = [[0.5, 1], [1, 1], [1, 0.5]];
const SIDES = [
  ...[[0, 1], [1, 0], [-1, 0], [0, -1]],
  ...SLANTS.flatMap(([x, y]) => [[x, y], [-x, y], [x, -y], [-x, -y]]),
];
/** How far from its disc an important label may stand. A line then joins the two. */
const DETOURS = Array.from({ length: 50 }, (_, step) => 3 * step);
const BESIDE = DETOURS.slice(0, 2);
const ruler = document.createElement("canvas").getContext("2d");

export function textWidth(text, size, weight = 400) {
  ruler.font = `${weight} ${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

/** Boxes and discs, filed by the cells that they touch. A disc is a box with a radius `r`. */
class Obstacles {
  #cells = new Map();

  add(obstacle) {
    for (const key of cellsOf(obstacle)) {
      if (!this.#cells.has(key)) this.#cells.set(key, []);
      this.#cells.get(key).push(obstacle);
    }
  }

  miss(box) {
    return cellsOf(box).every((key) => !this.#cells.get(key)?.some((one) => meets(box, one)));
  }
}

function cellsOf({ x, y, halfWidth, halfHeight }) {
  const keys = [];
  for (let column = Math.floor((x - halfWidth) / CELL); column * CELL <= x + halfWidth; column++)
    for (let row = Math.floor((y - halfHeight) / CELL); row * CELL <= y + halfHeight; row++)
      keys.push(column * 4096 + row);
  return keys;
}

function meets(box, obstacle) {
  const across = Math.abs(box.x - obstacle.x) - box.halfWidth;
  const down = Math.abs(box.y - obstacle.y) - box.halfHeight;
  if (obstacle.r) return Math.hypot(Math.max(0, across), Math.max(0, down)) < obstacle.r;
  return across < obstacle.halfWidth && down < obstacle.halfHeight;
}

/** Boxes on each side of a disc, the nearest first. */
function placesAround({ x, y, r }, halfWidth, halfHeight, detours) {
  return detours.flatMap((detour) =>
    SIDES.map(([across, down]) => {
      const reach = (r + 0.5 + detour) / Math.hypot(across, down);
      const centre = { x: x + across * (reach + halfWidth), y: y + down * (reach + halfHeight) };
      return { ...centre, halfWidth, halfHeight, detour };
    }),
  );
}

function leader({ x, y, r }, box) {
  const x2 = clamp(x, box.x - box.halfWidth, box.x + box.halfWidth);
  const y2 = clamp(y, box.y - box.halfHeight, box.y + box.halfHeight);
  const share = r / Math.hypot(x2 - x, y2 - y);
  return shape("line", { x1: x + share * (x2 - x), y1: y + share * (y2 - y), x2, y2 });
}

function shortened(label) {
  const letters = [...label.trim().replace(/\s+/g, " ")];
  return letters.length > MAX_LENGTH
    ? `${letters.slice(0, MAX_LENGTH - 1).join("")}…`
    : letters.join("");
}

/**
 * Labels for `spots`, which come most important first. The first ten in view and the chosen get one,
 * and the others wherever one fits, so zooming in shows more. Discs up to `speck` may be covered.
 */
export function labels(spots, { width, height, zoom, fontScale, speck }) {
  const inView = ({ x, y }, across, down) =>
    x >= across && x <= width - across && y >= down && y <= height - down;
  const discs = new Obstacles();
  for (const { x, y, r } of spots)
    if (r > speck && inView({ x, y }, -r, -r)) discs.add({ x, y, r, halfWidth: r, halfHeight: r });
  const visible = spots.filter((spot) => inView(spot, 0, 0));
  const first = new Set([
    ...visible.filter(({ chosen }) => chosen).slice(0, 30),
    ...visible.slice(0, ALWAYS_LABELLED),
  ]);
  const maxLabels = ((width * height) / ROOM_PER_LABEL) * clamp(zoom, 1, 2);
  // A minor vertex is not labelled merely because it lies where there is room.
  const others = visible.slice(0, 2 * maxLabels).filter((spot) => !first.has(spot));

  const taken = new Obstacles();
  const nodes = [];
  const placed = new Set();
  // A label that stands away from its disc goes last, lest it take the place beside another's.
  const turns = [
    ...[...first].map((spot) => [spot, BESIDE]),
    ...[...first].map((spot) => [spot, DETOURS]),
    ...others.map((spot) => [spot, [0]]),
  ];
  for (const [spot, detours] of turns) {
    if (placed.has(spot)) continue;
    if (placed.size >= maxLabels && !first.has(spot)) break;
    const text = shortened(spot.label);
    const size = Math.round(Math.max(9, fontScale * (9.3 + Math.min(5.5, 0.32 * spot.r))));
    const weight = spot.chosen ? 700 : 400;
    const halfWidth = textWidth(text, size, weight) / 2 + 2;
    const places = placesAround(spot, halfWidth, 0.62 * size, detours);
    const isOpen = (box) => inView(box, box.halfWidth, box.halfHeight) && taken.miss(box);
    const box =
      places.find((one) => isOpen(one) && discs.miss(one)) ??
      (detours === DETOURS && places.find(isOpen));
    if (!box) continue;
    taken.add(box);
    placed.add(spot);
    if (!BESIDE.includes(box.detour)) nodes.unshift(leader(spot, box));
    const font = { "font-size": size, "font-weight": weight, "text-anchor": "middle" };
    const place = { x: box.x, y: box.y + 0.35 * size };
    nodes.push(shape("text", { ...place, ...font, class: spot.chosen ? "chosen" : "" }, text));
  }
  return nodes;
}
