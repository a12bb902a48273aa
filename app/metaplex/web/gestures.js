// Dragging, pinching, scrolling and keys, as calls of `pan`, `zoom`, `fit`, `step` and `tap`.

const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
export const ZOOM_STEP = 1.4;
const ZOOMS = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP };
const PAN_STEP = 40;
const MAX_TAP_TRAVEL = 5;
const PIXELS_PER_LINE = 30;

export function listen(box, { pan, zoom, fit, step, tap }) {
  const pointers = new Map();
  let travelled = 0;
  const placeOf = ({ clientX, clientY }) => {
    const { left, top } = box.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };

  box.onpointerdown = (event) => {
    if (event.button) return;
    if (event.isPrimary) pointers.clear();
    if (!pointers.size) travelled = 0;
    pointers.set(event.pointerId, placeOf(event));
  };
  box.onpointermove = (event) => {
    const from = pointers.get(event.pointerId);
    if (!from || !event.buttons) return;
    const to = placeOf(event);
    const other = [...pointers.values()].find((place) => place !== from);
    pointers.set(event.pointerId, to);
    travelled += Math.hypot(to.x - from.x, to.y - from.y);
    if (travelled < MAX_TAP_TRAVEL) return; // It may yet be a click, which must reach its shape.
    box.setPointerCapture(event.pointerId);
    if (!other) return pan(to.x - from.x, to.y - from.y);
    const span = ({ x, y }) => Math.max(1, Math.hypot(x - other.x, y - other.y));
    zoom(span(to) / span(from), other.x, other.y);
  };
  box.onpointerup = box.onpointercancel = ({ pointerId }) => pointers.delete(pointerId);
  box.onclick = ({ target }) => travelled < MAX_TAP_TRAVEL && tap(target);

  const onWheel = (event) => {
    event.preventDefault();
    const { x, y } = placeOf(event);
    zoom(Math.exp((-event.deltaY * (event.deltaMode ? PIXELS_PER_LINE : 1)) / 400), x, y);
  };
  box.addEventListener("wheel", onWheel, { passive: false });

  box.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = ARROWS[event.key];
    if (arrow && event.shiftKey) pan(PAN_STEP * arrow[0], PAN_STEP * arrow[1]);
    else if (arrow) step(-(arrow[0] + arrow[1]));
    else if (event.key in ZOOMS) zoom(ZOOMS[event.key]);
    else if (event.key === "0") fit();
    else return;
    event.preventDefault();
  };
}
