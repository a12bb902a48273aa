// The groups that one of two metaplexes has, and the other lacks.
import { MEMBERS, WEIGHT } from "./columns.js";
import { element, quiet } from "./dom.js";
import { selfPaged, textColumn } from "./tables.js";
import { counted, title } from "./words.js";

const COLUMNS = [...MEMBERS, WEIGHT];

/** `fetch` gives another page of both lists. Those in `foreign` cannot be chosen in the drawing. */
export function changedGroups(found, fetch, headings, foreign = []) {
  return ["gained", "lost"].map((kind, at) => {
    const columns = foreign.includes(kind)
      ? [textColumn("Group", title), ...COLUMNS.slice(1)]
      : COLUMNS;
    const rows = found[kind].total
      ? selfPaged(`groups-${kind}`, columns, found[kind], async (page) => (await fetch(page))[kind])
      : quiet("None.");
    return element(
      "section",
      { class: kind },
      element("h3", {}, `${headings[at]}: ${counted(found[kind].total, "group")}`),
      rows,
    );
  });
}
