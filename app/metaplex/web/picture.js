// The drawing as a file that stands alone: light, with its styles and its legend.
import { $, shape } from "./dom.js";
import { figure } from "./drawing.js";
import { FONT, textWidth } from "./labels.js";

/** The styles that are copied, and the value at which each can be left out. */
const STYLES = {
  fill: null,
  "fill-opacity": "1",
  stroke: "none",
  "stroke-opacity": "1",
  "stroke-width": "1px",
  "stroke-dasharray": "none",
  "stroke-linecap": "butt",
  "stroke-linejoin": "miter",
};
const NOT_XML = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;
const LINE = 20;
const INSET = 12;
const PNG_SCALE = 3;

/** Not every editor knows `vector-effect`, so a stroke that ignores the zoom is scaled here. */
function looksOf(node, style) {
  const looks = {};
  for (const [name, usual] of Object.entries(STYLES)) {
    const value = style.getPropertyValue(name);
    if (value !== usual) looks[name] = value;
  }
  if (style.vectorEffect === "non-scaling-stroke") {
    const unscaled = (lengths) => lengths.replace(/[\d.]+px/g, (px) => parseFloat(px) / node.getCTM().a);
    looks["stroke-width"] = unscaled(style.strokeWidth);
    looks["stroke-dasharray"] = unscaled(style.strokeDasharray);
  }
  return looks;
}

function styled(node) {
  if (node.nodeType === Node.TEXT_NODE) return node.data.replace(NOT_XML, "\ufffd");
  const style = getComputedStyle(node);
  if (style.display === "none" && node.tagName !== "title") return null;
  const own = [...node.attributes]
    .filter(({ name }) => !["style", "color"].includes(name))
    .map(({ name, value }) => [name, value]);
  const looks = ["g", "title"].includes(node.tagName) ? {} : looksOf(node, style);
  if (node.tagName === "text") looks["paint-order"] = "stroke";
  const attributes = { ...Object.fromEntries(own), ...looks };
  return shape(node.tagName, attributes, [...node.childNodes].map(styled));
}

const words = (x, y, text, more = {}) =>
  shape(
    "text",
    { x, y, "font-size": 12, fill: "#22272e", ...more },
    text.replace(NOT_XML, "\ufffd"),
  );

/** The legend's keys and then the words of the note, in as many lines as they need. */
function footer(width, top) {
  let x = INSET;
  let y = top;
  const advance = (room) => {
    if (x > INSET && x + room > width) [x, y] = [INSET, y + LINE];
    const place = { transform: `translate(${x} ${y})` };
    x += room;
    return place;
  };
  const keys = [...$("legend").children].map((key) => {
    const icon = key.querySelector("svg");
    const indent = icon.width.baseVal.value + 5;
    const text = key.textContent.trim();
    const place = advance(indent + textWidth(text, 12) + 14);
    return shape("g", place, [...icon.children].map(styled), words(indent, 11, text));
  });
  const lines = [];
  for (const word of $("partial").textContent.match(/\S+/g) ?? []) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && textWidth(longer, 12) < width - 2 * INSET) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  const note = lines.map((line, at) => words(INSET, y + 11 + LINE * (at + 1), line));
  return [[keys, note], y + LINE * (lines.length + 1)];
}

export function asSvg(name) {
  const { clientWidth: width, clientHeight: high, firstElementChild: drawing } = $("network");
  if (!drawing.hasChildNodes()) throw new Error("There is no drawing to save yet.");
  figure.redraw();
  document.documentElement.style.colorScheme = "light";
  const [keys, height] = footer(width, LINE + high + 8);
  const svg = shape(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT },
    shape("rect", { width, height, fill: "#fff" }),
    words(INSET, 17, name, { "font-weight": "bold" }),
    shape("svg", { y: LINE, width, height: high }, [...drawing.childNodes].map(styled)),
    keys,
  );
  document.documentElement.style.colorScheme = "";
  return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
}

export async function asPng(name) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(asSvg(name)) });
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), {
    width: PNG_SCALE * image.width,
    height: PNG_SCALE * image.height,
  });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve));
}
