// The paper's Figure 1. Edges and triangles are drawn once and zoomed as a whole; vertices and
// labels are placed in screen space, so that they keep their size.
import { $, number, shape } from "./dom.js";
import * as view from "./view.js";

const MARGIN = 30;
const PANS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const svg = $("network");
let data, layers, camera, fitted;
let chosen = [];
let showRejected = false;

export function clear() {
  data = null;
  svg.replaceChildren();
}

export const holds = (ids) => ids.every((id) => data?.vertices.some((vertex) => vertex.id === id));
const idsOf = (corners) => corners.map((at) => data.vertices[at].id);
const outline = (vertices) => vertices.map(({ x, y }) => `${x},${y}`).join(" ");
const joined = (pairs) => pairs.map(([a, b]) => `M${a.x},${a.y}L${b.x},${b.y}`).join("");

export function draw(skeleton) {
  data = skeleton;
  const { vertices } = data;
  const area = ([a, b, c]) => Math.abs((b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y));
  const polygons = (triangles, kind) =>
    triangles
      .map((corners) => corners.map((at) => vertices[at]))
      .sort((one, other) => area(other) - area(one)) // Small ones on top, so that each can be clicked.
      .map((corners) => clickable("polygon", { class: kind, points: outline(corners) }, corners, corners.map(({ label }) => label).join(" · ")));
  layers = {
    edges: shape("path", { class: "edges", d: joined(data.edges.map((ends) => ends.map((at) => vertices[at]))) }),
    rejected: shape("g", {}, polygons(data.rejected, "rejected")),
    admitted: shape("g", {}, polygons(data.triangles, "admitted")),
    highlight: shape("path", { class: "highlight" }),
    dots: vertices.map((vertex) => clickable("circle", {}, [vertex], `${vertex.label}: ${number(vertex.weight)}`)),
    labels: shape("g"),
  };
  layers.world = shape("g", {}, layers.edges, layers.rejected, layers.admitted, layers.highlight);
  svg.replaceChildren(layers.world, ...layers.dots, layers.labels);
  // Where many triangles overlap, each is paler, so that depth still shows.
  const covered = data.triangles.reduce((sum, corners) => sum + area(corners.map((at) => vertices[at])) / 2, 0);
  svg.style.setProperty("--fill", Math.min(0.45, Math.max(0.04, (0.2 * extent("x") * extent("y")) / (covered || 1))));
  fit();
  mark(chosen, showRejected);
}

function clickable(tag, attributes, vertices, tip) {
  const onclick = () => dragged < 5 && view.select(vertices.map(({ id }) => id));
  return shape(tag, { ...attributes, onclick }, shape("title", {}, tip));
}

export function mark(ids, rejected) {
  [chosen, showRejected] = [ids, rejected];
  if (!data) return;
  const own = data.vertices.filter(({ id }) => ids.includes(id));
  const pairs = own.flatMap((a, at) => own.slice(at + 1).map((b) => [a, b]));
  layers.highlight.setAttribute("d", (own.length === 3 ? `M${outline(own)}Z` : joined(pairs)) || "M0,0");
  layers.rejected.style.display = rejected ? "" : "none";
  place();
}

const extent = (axis) => Math.max(1, ...data.vertices.map((vertex) => vertex[axis]));

function fit() {
  const { width, height } = svg.getBoundingClientRect();
  if (!data || !width) return;
  fitted = Math.min((width - 2 * MARGIN) / extent("x"), (height - 2 * MARGIN) / extent("y"), 220);
  camera = { scale: fitted, x: (width - fitted * extent("x")) / 2, y: (height - fitted * extent("y")) / 2 };
  place();
}

function zoom(factor, x = svg.clientWidth / 2, y = svg.clientHeight / 2) {
  if (!data) return;
  factor = Math.min(30 * fitted, Math.max(fitted / 2, camera.scale * factor)) / camera.scale;
  camera = { scale: camera.scale * factor, x: x + (camera.x - x) * factor, y: y + (camera.y - y) * factor };
  place();
}

function pan(x, y) {
  if (!data) return;
  camera = { ...camera, x: camera.x + x, y: camera.y + y };
  place();
}

function place() {
  if (!camera) return;
  layers.world.setAttribute("transform", `translate(${camera.x} ${camera.y}) scale(${camera.scale})`);
  const heaviest = Math.max(...data.vertices.map(({ weight }) => weight));
  const largest = Math.min(17, Math.max(6, 0.36 * camera.scale));
  const spots = data.vertices.map((vertex, at) => {
    const spot = { vertex, own: chosen.includes(vertex.id), x: camera.x + camera.scale * vertex.x, y: camera.y + camera.scale * vertex.y };
    spot.r = Math.max(spot.own ? 5 : 2.5, largest * Math.sqrt(vertex.weight / heaviest));
    for (const [name, value] of Object.entries({ cx: spot.x, cy: spot.y, r: spot.r, class: spot.own ? "chosen" : "" })) {
      layers.dots[at].setAttribute(name, value);
    }
    return spot;
  });
  layers.labels.replaceChildren(...labels(spots));
}

/** The chosen and then the heaviest get a label, wherever one fits; zooming in makes room for more. */
function labels(spots) {
  const [width, height] = [svg.clientWidth, svg.clientHeight];
  const dots = spots.map(({ x, y, r }) => [x - r, y - r, x + r, y + r]);
  const taken = dots.filter(([left, , right]) => right - left > 8);
  const clearOf = (others) => ([a, b, c, d]) =>
    a > 0 && c < width && b > 0 && d < height && others.every(([e, f, g, h]) => c < e || a > g || d < f || b > h);
  const most = ((width * height) / 22_000) * (camera.scale / fitted);
  const texts = [];
  for (const { vertex, own, x, y, r } of spots.sort((a, b) => b.own - a.own || b.vertex.weight - a.vertex.weight)) {
    if (texts.length > most && !own) break;
    const text = vertex.label.length > 26 ? `${vertex.label.slice(0, 25)}…` : vertex.label;
    const long = text.length * (own ? 8.6 : 7);
    const corners = [[x + r + 3, y - 7], [x - r - 3 - long, y - 7], [x - long / 2, y - r - 16], [x - long / 2, y + r + 2]];
    const boxes = corners.map(([left, top]) => [left, top, left + long, top + 14]);
    const free = boxes.filter(clearOf(taken));
    // Only an important label may cover a small vertex.
    const box = free.find(clearOf(dots)) ?? ((own || r > 5) && free[0]) ?? (own && boxes[0]);
    if (!box) continue;
    taken.push([box[0] - 6, box[1] - 2, box[2] + 6, box[3] + 2]);
    const [anchor, at] = box === boxes[0] ? ["start", box[0]] : box === boxes[1] ? ["end", box[2]] : ["middle", x];
    texts.push(shape("text", { x: at, y: box[1] + 11, "text-anchor": anchor, class: own ? "chosen" : "" }, text));
  }
  return texts;
}

function step(direction) {
  const triangles = [...data.triangles, ...(showRejected ? data.rejected : [])].map(idsOf);
  const at = triangles.findIndex((ids) => view.sameIds(ids, chosen));
  if (triangles.length) view.change({ v: triangles.at(at < 0 ? Math.min(0, direction) : (at + direction) % triangles.length) }, true);
}

let dragged = 0;
svg.onpointerdown = () => (dragged = 0);
svg.onpointermove = ({ buttons, movementX, movementY }) => {
  if (!buttons) return;
  dragged += Math.abs(movementX) + Math.abs(movementY);
  pan(movementX, movementY);
};
svg.addEventListener("wheel", (event) => {
  event.preventDefault();
  const { left, top } = svg.getBoundingClientRect();
  zoom(Math.exp(-event.deltaY / 400), event.clientX - left, event.clientY - top);
}, { passive: false });
svg.onkeydown = (event) => {
  const move = PANS[event.key];
  if (!move || !data) return;
  event.preventDefault();
  if (event.shiftKey) pan(40 * move[0], 40 * move[1]);
  else step(-(move[0] + move[1]));
};
$("zoom-in").onclick = () => zoom(1.4);
$("zoom-out").onclick = () => zoom(1 / 1.4);
$("zoom-fit").onclick = fit;
new ResizeObserver(fit).observe(svg);
