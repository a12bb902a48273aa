// Where the vertices' labels go.
import { shape } from "./dom.js";

/** The chosen and then the heaviest get a label, wherever one fits; zooming in makes room for more. */
export function labels(spots, width, height, zoom) {
  const dots = spots.map(({ x, y, r }) => [x - r, y - r, x + r, y + r]);
  const taken = dots.filter(([left, , right]) => right - left > 8);
  const clearOf = (others) => ([a, b, c, d]) =>
    a > 0 && c < width && b > 0 && d < height && others.every(([e, f, g, h]) => c < e || a > g || d < f || b > h);
  const most = ((width * height) / 22_000) * zoom;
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
