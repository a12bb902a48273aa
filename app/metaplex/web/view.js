// The address bar holds the view, so a link or a reload shows the same thing.
import { query } from "./api.js";

const DEFAULTS = { m: "", new: "", measure: "degree", dim: "1", alpha: "1", offset: "0", sample: "", rejected: "" };

export function current() {
  const given = new URLSearchParams(location.hash.slice(1));
  const values = Object.entries(DEFAULTS).map(([key, fallback]) => [key, given.get(key) ?? fallback]);
  return { ...Object.fromEntries(values), v: given.getAll("v") };
}

/** Change part of the view. With `replace`, the Back button passes over the change. */
export function change(changes, replace = false) {
  const values = Object.entries({ ...current(), ...changes }).filter(([key, value]) => String(value) !== DEFAULTS[key]);
  history[replace ? "replaceState" : "pushState"](null, "", `#${query(Object.fromEntries(values))}`);
  dispatchEvent(new Event("hashchange"));
}

export const open = (name, replace = false) => change({ ...DEFAULTS, v: [], m: name }, replace);
export const select = (ids) => change({ v: ids });
export const sameIds = (one, other) => one.length === other.length && one.every((id) => other.includes(id));
