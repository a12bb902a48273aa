// The shapes of a skeleton, in its own units: hulls, edges, rejected triangles and discs.
import { shape } from "./dom.js";
import { area, clamp, hullOfDiscs, joined, outline } from "./geometry.js";
import { sameIds } from "./view.js";
import { rounded, shortTitle } from "./words.js";

export const GREY = "#9AA1A9";
const EDGE_WIDTHS = 12;
const EDGES_PER_PATH = 40;

function commonest(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, one) => (one[1] > best[1] ? one : best))[0];
}

export class Scene {
  root;
  #data;
  #layers;
  #discs;
  #hulls;
  #gap;
  #shrink;
  #chosen = [];
  #members = new Map();

  constructor(data) {
    this.#data = data;
    const { vertices } = data;
    const radii = vertices.map(({ radius }) => radius).sort((one, other) => one - other);
    this.#gap = Math.min(1, radii[radii.length >> 1] / 4);
    this.#discs = vertices.map((vertex) => {
      const tip = `${vertex.label}: ${rounded(vertex.importance)}`;
      return this.#shape("circle", { class: "disc", cx: vertex.x, cy: vertex.y }, [vertex], tip);
    });
    this.#hulls = data.hulls.map((hull, rank) => this.#hull(hull, rank));
    // Small ones lie on top, so that each can be clicked.
    const bySize = this.#hulls.toSorted((one, other) => other.area - one.area);
    this.#layers = {
      hulls: shape("g", {}, bySize.map(({ node }) => node)),
      edges: shape("g"),
      rejected: shape("g"),
      highlight: shape("path", { class: "highlight" }),
      discs: shape("g", {}, this.#discs),
    };
    this.root = shape("g", {}, Object.values(this.#layers));
    this.#setOpacities();
  }

  /** The ids of the vertices that a shape stands for. */
  idsOf(node) {
    return this.#members.get(node)?.map(({ id }) => id);
  }

  /** Give each vertex a colour. Without any, all shapes take their communities' colours. */
  paint(colours) {
    const { vertices, colours: ofCommunity } = this.#data;
    const own = ({ community }) => (colours ? GREY : ofCommunity[community]);
    this.#discs.forEach((disc, at) => disc.setAttribute("color", colours?.[at] ?? own(vertices[at])));
    for (const { node, members } of this.#hulls)
      node.setAttribute("color", commonest(members.map(own)));
    this.#layers.edges.replaceChildren(
      ...this.#edges((one, other) => (own(one) === own(other) ? own(one) : GREY)),
    );
  }

  mark({ ids, rejected, plain }) {
    const { highlight, hulls } = this.#layers;
    const wanted = new Set(ids);
    this.#chosen = this.#data.vertices.filter(({ id }) => wanted.has(id));
    for (const disc of this.#discs)
      disc.classList.toggle("chosen", wanted.has(this.#members.get(disc)[0].id));
    for (const { node } of this.#hulls)
      node.classList.toggle("chosen", sameIds(this.idsOf(node), ids));
    highlight.classList.toggle("estimated", Boolean(hulls.querySelector(".chosen.estimated")));
    hulls.style.display = plain ? "none" : "";
    if (rejected !== this.#layers.rejected.hasChildNodes())
      this.#layers.rejected.replaceChildren(...(rejected ? this.#rejected() : []));
    this.#outlineChoice();
  }

  /** Scale the discs, and the hulls around them, where they stand. */
  resize(shrink) {
    if (shrink === this.#shrink) return;
    this.#shrink = shrink;
    const { vertices } = this.#data;
    this.#discs.forEach((disc, at) => disc.setAttribute("r", shrink * vertices[at].radius));
    for (const { node, members, gap } of this.#hulls)
      node.setAttribute("points", outline(hullOfDiscs(members, gap, shrink)));
    if (this.#gap > 0.5) this.root.style.setProperty("--rim", 0.8 * shrink * this.#gap);
    this.#outlineChoice();
  }

  #at(places) {
    return places.map((at) => this.#data.vertices[at]);
  }

  #shape(tag, attributes, members, tip) {
    const node = shape(tag, attributes, shape("title", {}, tip));
    this.#members.set(node, members);
    return node;
  }

  #named(members) {
    return shortTitle({ labels: members.map(({ label }) => label) });
  }

  #hull({ members: places, status }, rank) {
    const members = this.#at(places);
    // The gap varies, to part the outlines of groups that share members.
    const gap = this.#gap * (2.5 + 1.5 * (rank % 3));
    const kind = `hull ${status === "estimated" ? status : ""} ${places.length > 3 ? "larger" : "admitted"}`;
    const node = this.#shape("polygon", { class: kind }, members, `${this.#named(members)} (${status})`);
    return { node, members, gap, area: area(hullOfDiscs(members, gap)) };
  }

  #rejected() {
    return this.#data.rejected
      .map((places) => this.#at(places))
      .sort((one, other) => area(other) - area(one))
      .map((corners) => {
        const attributes = { class: "rejected", points: outline(corners) };
        return this.#shape("polygon", attributes, corners, this.#named(corners));
      });
  }

  /** Edges of one colour and width share a path, since thousands of elements would be slow. */
  #edges(colourOf) {
    const { edges, link_weights: weights } = this.#data;
    const least = Math.min(...(weights ?? []));
    const range = Math.max(...(weights ?? [])) - least;
    const thinnest = clamp(22 / Math.sqrt(edges.length), 0.3, 1);
    const kinds = new Map();
    edges.forEach((places, at) => {
      const ends = this.#at(places);
      const share = range > 0 ? ((weights[at] - least) / range) ** 0.7 : 0.05;
      const width = thinnest * (0.7 + (6 * Math.round(share * EDGE_WIDTHS)) / EDGE_WIDTHS);
      const key = `${colourOf(...ends)} ${width.toFixed(2)}`;
      if (!kinds.has(key)) kinds.set(key, []);
      kinds.get(key).push(ends);
    });
    return [...kinds].flatMap(([key, pairs]) => {
      const [color, width] = key.split(" ");
      const paths = [];
      for (let at = 0; at < pairs.length; at += EDGES_PER_PATH) {
        const d = joined(pairs.slice(at, at + EDGES_PER_PATH));
        paths.push(shape("path", { class: "edges", color, "stroke-width": width, d }));
      }
      return paths;
    });
  }

  /** Where many shapes overlap, each is paler, so that depth still shows. */
  #setOpacities() {
    const { vertices, hulls, edges } = this.#data;
    const holders = vertices.map(() => 0);
    for (const { members } of hulls) for (const at of members) holders[at] += 1;
    hulls.forEach(({ members }, rank) => {
      const logs = members.reduce((sum, at) => sum + Math.log(holders[at]), 0);
      const depth = Math.exp(logs / members.length);
      const { style } = this.#hulls[rank].node;
      style.setProperty("--fill", clamp(0.25 / depth, 0.01, 0.16));
      style.setProperty("--ring", clamp(1.5 * depth ** -0.7, 0.1, 0.8));
    });
    const crowding = Math.max(edges.length / 700, edges.length / vertices.length);
    this.root.style.setProperty("--edge-opacity", clamp(0.9 / Math.sqrt(crowding), 0.2, 0.45));
  }

  #outlineChoice() {
    const corners =
      this.#chosen.length > 1 && hullOfDiscs(this.#chosen, 5 * this.#gap, this.#shrink);
    this.#layers.highlight.setAttribute("d", corners ? `M${outline(corners)}Z` : "M0,0");
  }
}
