// Numbers and names as people read them.
import { element } from "./dom.js";

const SCALES = [
  [1e12, "trillion"],
  [1e9, "billion"],
  [1e6, "million"],
];

/** Three significant digits. */
export function rounded(value) {
  if (value == null) return "–";
  const near = Number(value.toPrecision(3));
  const size = Math.abs(near);
  if (size && (size < 1e-4 || size >= 1e15)) return near.toExponential().replace("e+", "e");
  const [unit, name] = SCALES.find(([least]) => size >= least) ?? [1];
  return [(near / unit).toLocaleString("en", { maximumSignificantDigits: 3 }), name]
    .filter(Boolean)
    .join("\u00a0");
}

const withTitle = (text, value) =>
  element(
    "span",
    value == null ? {} : { title: value.toLocaleString("en", { maximumSignificantDigits: 17 }) },
    text,
  );

/** A measured value, with all of its digits on hover. */
export const amount = (value) => withTitle(rounded(value), value);

/** A share. Only all is 100%, and only none is 0%. */
export function percent(share) {
  if (share == null) return "–";
  let text = (100 * share).toFixed(0);
  if (share > 0 && share < 0.005) text = "<1";
  if (share < 1 && share >= 0.995) text = ">99";
  return withTitle(`${text}%`, share);
}

export const count = (value) => value?.toLocaleString("en") ?? "–";
export const counted = (value, one, many = `${one}s`) =>
  `${count(value)} ${value === 1 ? one : many}`;
export const times = (value) => ({ 1: "once", 2: "twice" })[value] ?? `${count(value)} times`;
export const title = (simplex) => simplex.labels.join(" · ");

/** The same, but of a large group only the first members are named. */
export function shortTitle({ labels }, most = 30) {
  if (labels.length <= most) return title({ labels });
  const named = labels.slice(0, most - 2);
  return `${title({ labels: named })} and ${count(labels.length - named.length)} more`;
}

export const plural = (dim) =>
  ["vertices", "edges", "triangles", "tetrahedra"][dim] ?? `sets of ${dim + 1}`;

/** From a registry, each name's title. */
export const titles = (registry) =>
  Object.fromEntries(Object.entries(registry).map(([name, entry]) => [name, entry.title]));
