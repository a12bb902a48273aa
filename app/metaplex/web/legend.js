// The drawing's legend. It has a key only for what is drawn.
import { RAMP } from "./colouring.js";
import { element, shape } from "./dom.js";
import { GREY } from "./scene.js";

const STATUSES = ["proved", "estimated", "observed", "admitted"];
const INK = "#6b7580";

const key = (text, width, ...shapes) =>
  element("span", {}, shape("svg", { width, viewBox: `0 0 ${width} 14` }, shapes), ` ${text}`);
const disc = (cx, r, color) => shape("circle", { class: "disc", cx, cy: 7, r, color });
const stroke = (y, width) =>
  shape("path", { class: "edges", d: `M0,${y}H18`, color: INK, "stroke-width": width });

function colourKeys({ colours }, colouring) {
  if (!colouring) {
    const shown = [...new Set(colours)].slice(0, 3);
    const discs = shown.map((colour, at) => disc(4 + 9 * at, 4, colour));
    return key("colour: community", 9 * shown.length, discs);
  }
  const steps = RAMP.map((fill, at) => shape("rect", { x: 7 * at, y: 2, width: 7, height: 10, fill }));
  return [
    key(`colour: ${colouring.meaning}`, 7 * RAMP.length, steps),
    colouring.missing && key(colouring.missing, 9, disc(4, 4, GREY)),
  ];
}

function groupKey(status) {
  const kind = status === "estimated" ? "hull estimated" : "hull";
  const box = { x: 1, y: 1, width: 22, height: 12, rx: 6 };
  return key(`${status} group`, 24, shape("rect", { ...box, class: kind, color: INK }));
}

export function legend(skeleton, colouring, { rejected, plain }) {
  const isDrawn = (status) => !plain && skeleton.hulls.some((hull) => hull.status === status);
  const triangle = shape("polygon", { class: "rejected", points: "8,1 15,13 1,13" });
  return [
    key(`size: ${skeleton.sized_by}`, 20, disc(3, 2.5, INK), disc(14, 6, INK)),
    colourKeys(skeleton, colouring),
    new Set(skeleton.link_weights).size > 1 &&
      key("width: link weight", 18, stroke(4, 1), stroke(10, 3.5)),
    STATUSES.filter(isDrawn).map(groupKey),
    Boolean(rejected) && key("rejected candidate", 16, triangle),
  ];
}
