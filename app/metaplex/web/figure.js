// A scene under a camera, with its labels. Zooming in spreads the discs faster than it enlarges
// them, which makes room for more labels.
import { shape } from "./dom.js";
import { bounds, clamp } from "./geometry.js";
import { listen } from "./gestures.js";
import { FONT, labels } from "./labels.js";
import { Scene } from "./scene.js";
import { sameIds } from "./view.js";

const MARGIN = 22;
const MAX_FITTED_SCALE = 1.6;
const MAX_ZOOM = 40;
/** Discs grow with the zoom until most are this large. */
const LEGIBLE_RADIUS = 5;
/** Among more vertices than this, a label may cover discs up to the size of a speck. */
const CROWDED = 1000;
const SPECK = 3.2;
/** More shapes than this move as one image, and are drawn again when the camera rests. */
const MAX_REDRAWN_SHAPES = 300;
const REST = 140;

export class Figure {
  #box;
  #change;
  #svg = shape("svg", { "font-family": FONT });
  #labels = shape("g", { class: "labels" });
  #data;
  #scene;
  #byImportance;
  #camera;
  #drawnCamera;
  #fitted;
  #isMoved = false;
  #timer;
  #marks = { ids: [], rejected: false, plain: false };

  /** `change` is told of a choice, as the view is. */
  constructor(box, change = () => {}) {
    this.#box = box;
    this.#change = change;
    box.append(this.#svg);
    listen(box, {
      pan: (x, y) => this.#pan(x, y),
      zoom: (...how) => this.zoom(...how),
      fit: () => this.fit(),
      step: (direction) => this.#step(direction),
      tap: (node) => this.#scene?.idsOf(node) && change({ v: this.#scene.idsOf(node) }),
    });
    new ResizeObserver(() => (this.#isMoved ? this.redraw() : this.fit())).observe(box);
  }

  clear() {
    this.#data = this.#scene = this.#camera = null;
    this.#isMoved = false;
    this.#box.classList.remove("moving");
    this.#svg.replaceChildren();
  }

  holds(ids) {
    return ids.every((id) => this.#data?.vertices.some((vertex) => vertex.id === id));
  }

  /** If the vertices are the same, a camera that was moved stays where it is. */
  draw(data, colours = null) {
    const before = this.#data?.vertices ?? [];
    const isSame =
      before.length === data.vertices.length &&
      before.every(({ id }, at) => id === data.vertices[at].id);
    this.#data = data;
    this.#byImportance = data.vertices.toSorted((one, other) => other.importance - one.importance);
    this.#scene = new Scene(data);
    this.#scene.paint(colours);
    this.#scene.mark(this.#marks);
    const shapes = data.vertices.length + data.edges.length + data.hulls.length;
    this.#svg.classList.toggle("crowded", shapes > MAX_REDRAWN_SHAPES);
    this.#svg.replaceChildren(this.#scene.root, this.#labels);
    if (isSame && this.#isMoved) this.redraw();
    else this.fit();
  }

  /** A colour for each vertex, or null for those of the communities. */
  paint(colours) {
    this.#scene?.paint(colours);
  }

  /** The chosen `ids`, whether to show the `rejected` triangles, and whether to be `plain` of hulls. */
  mark(marks) {
    if (JSON.stringify(marks) === JSON.stringify(this.#marks)) return;
    const isNewChoice = !sameIds(marks.ids, this.#marks.ids);
    this.#marks = marks;
    this.#scene?.mark(marks);
    if (isNewChoice) this.#bringIntoView(marks.ids);
    this.redraw();
  }

  fit() {
    if (!this.#data || !this.#box.clientWidth) return;
    this.#isMoved = false;
    this.#camera = this.#cameraOn(this.#data.vertices, MAX_FITTED_SCALE);
    this.#fitted = this.#camera.scale;
    this.redraw();
  }

  zoom(factor, x = this.#box.clientWidth / 2, y = this.#box.clientHeight / 2) {
    const camera = this.#camera;
    if (!camera) return;
    const scale = clamp(camera.scale * factor, this.#fitted / 2, MAX_ZOOM * this.#fitted);
    const ratio = scale / camera.scale;
    this.#move({ scale, x: x + (camera.x - x) * ratio, y: y + (camera.y - y) * ratio });
  }

  /** Draw the shapes and the labels as the camera now sees them. */
  redraw() {
    clearTimeout(this.#timer);
    if (!this.#camera) return;
    const { clientWidth: width, clientHeight: height } = this.#box;
    const { scale, x, y } = (this.#drawnCamera = this.#camera);
    const zoom = scale / this.#fitted;
    const typical = scale * this.#byImportance[this.#byImportance.length >> 1].radius;
    const shrink = Math.min(1, Math.max(zoom ** -0.6, LEGIBLE_RADIUS / typical));
    this.#svg.style.transform = "";
    this.#box.classList.remove("moving");
    this.#scene.root.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    this.#scene.resize(shrink);
    const chosen = new Set(this.#marks.ids);
    const spots = this.#byImportance.map((vertex) => ({
      label: vertex.label,
      chosen: chosen.has(vertex.id),
      x: x + scale * vertex.x,
      y: y + scale * vertex.y,
      r: scale * shrink * vertex.radius,
    }));
    const fontScale = clamp(1.15 * scale * shrink, 0.7, 1.15);
    const speck = spots.length > CROWDED ? SPECK : 0;
    this.#labels.replaceChildren(...labels(spots, { width, height, zoom, fontScale, speck }));
  }

  #cameraOn(vertices, maxScale) {
    const { clientWidth, clientHeight } = this.#box;
    const { left, top, width, height } = bounds(vertices);
    const across = (clientWidth - 2 * MARGIN) / width;
    const down = (clientHeight - 2 * MARGIN) / height;
    const scale = clamp(Math.min(across, down), 0.01, maxScale);
    return {
      scale,
      x: clientWidth / 2 - scale * (left + width / 2),
      y: clientHeight / 2 - scale * (top + height / 2),
    };
  }

  #bringIntoView(ids) {
    if (!this.#camera) return;
    const { scale, x, y } = this.#camera;
    const chosen = this.#data.vertices.filter(({ id }) => ids.includes(id));
    const within = (place, size) => place >= 0 && place <= size;
    const isVisible = (vertex) =>
      within(x + scale * vertex.x, this.#box.clientWidth) &&
      within(y + scale * vertex.y, this.#box.clientHeight);
    if (!chosen.every(isVisible)) this.#camera = this.#cameraOn(chosen, scale);
  }

  #pan(x, y) {
    const camera = this.#camera;
    if (camera) this.#move({ ...camera, x: camera.x + x, y: camera.y + y });
  }

  #move(camera) {
    this.#camera = camera;
    this.#isMoved = true;
    if (!this.#svg.classList.contains("crowded")) return this.redraw();
    this.#box.classList.add("moving");
    const drawn = this.#drawnCamera;
    const ratio = camera.scale / drawn.scale;
    const shift = `${camera.x - ratio * drawn.x}px, ${camera.y - ratio * drawn.y}px`;
    this.#svg.style.transform = `translate(${shift}) scale(${ratio})`;
    this.#redrawAtRest();
  }

  #redrawAtRest() {
    clearTimeout(this.#timer);
    const isHeld = () => this.#box.matches(":active");
    this.#timer = setTimeout(() => (isHeld() ? this.#redrawAtRest() : this.redraw()), REST);
  }

  #step(direction) {
    if (!this.#data) return;
    const { vertices, hulls, rejected } = this.#data;
    const groups = [...hulls.map(({ members }) => members), ...(this.#marks.rejected ? rejected : [])];
    const all = groups.map((places) => places.map((at) => vertices[at].id));
    if (!all.length) return;
    const at = all.findIndex((ids) => sameIds(ids, this.#marks.ids));
    const next = at < 0 ? Math.min(0, direction) : (at + direction) % all.length;
    this.#change({ v: all.at(next) }, true);
  }
}
