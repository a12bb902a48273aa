// Elements are built node by node, never from markup, so a label that holds markup stays text.

export const $ = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child != null && child !== false));
  return node;
}

export const element = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const shape = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** A table whose first `texts` columns are text, and the rest numbers. */
export function table(headers, rows, texts = 1) {
  const row = (tag, cells) => element("tr", {}, cells.map((cell, at) => element(tag, at < texts ? {} : { class: "number" }, cell)));
  return element("table", {}, element("thead", {}, row("th", headers)), element("tbody", {}, rows.map((cells) => row("td", cells))));
}

export const problem = (error) => element("p", { class: "problem", role: "alert" }, error.message);

export function number(value) {
  if (value == null) return "–";
  const size = Math.abs(value);
  if (size && (size < 1e-3 || size >= 1e10)) return value.toExponential(3).replace("e+", "e");
  return value.toLocaleString("en", size >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 });
}

export const percent = (share) => `${(100 * share).toFixed(1)}%`;
export const title = (simplex) => simplex.labels.join(" · ");
export const plural = (dim) => ["vertices", "edges", "triangles", "tetrahedra"][dim] ?? `${dim}-simplices`;
