// Tables, each of which can be saved as CSV with all of its rows and digits.
import { button, element, problem } from "./dom.js";
import { downloadCsv } from "./download.js";
import * as view from "./view.js";
import { amount, count, percent, shortTitle, title } from "./words.js";

export const PAGE = 10;
const MAX_LIMIT = 10_000;
const MAX_NAMED = 8;

/** A column has a `head`, a row's `value`, how to `show` that, and perhaps a `hint`. */
const column = (show, numeric) => (head, value, customShow) => ({
  head,
  value,
  show: customShow ?? ((one) => show(one)),
  numeric,
});
export const textColumn = column((value) => value, false);
export const countColumn = column(count, true);
export const amountColumn = column(amount, true);
export const shareColumn = column(percent, true);

/** Its members' labels, which choose the simplex. */
export const simplexColumn = (head) =>
  textColumn(head, title, (_, row) =>
    button(shortTitle(row, MAX_NAMED), () => view.select(row.vertices), {
      class: "link",
      "data-key": JSON.stringify(row.vertices),
    }),
  );

export function grid(columns, rows) {
  const kind = ({ numeric }) => (numeric ? { class: "number" } : {});
  const line = (row) =>
    Object.assign(
      element(
        "tr",
        {},
        columns.map((one) => element("td", kind(one), one.show(one.value(row), row))),
      ),
      { row },
    );
  const head = element(
    "tr",
    {},
    columns.map((one) =>
      element("th", { scope: "col", ...kind(one), ...(one.hint && { title: one.hint }) }, one.head),
    ),
  );
  return element(
    "div",
    { class: "scroll" },
    element("table", {}, element("thead", {}, head), element("tbody", {}, rows.map(line))),
  );
}

function csvButton(name, columns, allRows) {
  const save = async () => {
    link.ariaBusy = true;
    try {
      const rows = (await allRows()).map((row) => columns.map((one) => one.value(row)));
      downloadCsv([columns.map(({ head }) => head), ...rows], `${view.current().m}-${name}`);
    } catch (error) {
      link.parentNode?.after(problem(error));
    }
    link.ariaBusy = false;
  };
  const link = button("Download CSV", save, { class: "link aside", "data-key": `csv ${name}` });
  return link;
}

export const table = (name, columns, rows) => [
  grid(columns, rows),
  element(
    "div",
    { class: "controls under" },
    csvButton(name, columns, () => rows),
  ),
];

/** One page of a longer table. `fetch` gives any other, and `turn` is told of a new offset. */
export function paged(name, columns, { items, total, offset }, fetch, turn) {
  async function allRows() {
    let rows = [];
    for (let start = 0; start < total; start += MAX_LIMIT) {
      const page = await fetch({ offset: start, limit: MAX_LIMIT });
      rows = rows.concat(page.items);
    }
    return rows;
  }
  const step = (label, to) =>
    button(label, () => turn(to), {
      "data-key": `${label} ${name}`,
      ...((to <= -PAGE || to >= total) && { disabled: "" }),
    });
  const places = element(
    "span",
    { class: "quiet" },
    `${count(offset + 1)}–${count(offset + items.length)} of ${count(total)}`,
  );
  const steps = total > items.length && [
    step("Previous", offset - PAGE),
    step("Next", offset + PAGE),
  ];
  return [
    grid(columns, items),
    element("div", { class: "controls under" }, steps, places, csvButton(name, columns, allRows)),
  ];
}

/** A table that turns its own pages, for those whose place is not part of the address. */
export function selfPaged(name, columns, first, fetch) {
  const box = element("div");
  let newest = 0;
  function show(page) {
    box.replaceChildren(
      ...paged(name, columns, page, fetch, async (offset) => {
        newest += 1;
        const mine = newest;
        const key = document.activeElement?.dataset.key;
        const next = await fetch({ offset, limit: PAGE }).catch((error) =>
          box.append(problem(error)),
        );
        if (!next || mine !== newest) return;
        show(next);
        const steps = [...box.querySelectorAll(".under button:not(:disabled)")];
        (steps.find((one) => one.dataset.key === key) ?? steps[0]).focus();
      }),
    );
  }
  show(first);
  return box;
}

/** Mark the row of the chosen simplex, and those that hold it. */
export function markRows(node, ids) {
  for (const line of node.querySelectorAll("tbody tr")) {
    const holds = ids.length > 0 && ids.every((id) => line.row.vertices.includes(id));
    line.ariaCurrent = holds && line.row.vertices.length === ids.length;
    line.classList.toggle("holds", holds);
  }
}
