// Why the chosen group is in, or is not.
import { call, lastOnly, route } from "./api.js";
import { $, element, number, percent, problem, table, title } from "./dom.js";
import * as view from "./view.js";

const VERDICTS = { admitted: "✓ Admitted.", rejected: "✗ Rejected.", tied: "✗ Tied." };
const MOST_COFACES = 5;
const latest = lastOnly();

export async function showExplanation(summary, about, ids) {
  const close = element("button", { class: "aside", "aria-label": "Close", onclick: () => view.select([]) }, "✕");
  const heading = (text) => element("div", { class: "controls" }, element("h2", {}, text), close);
  const hadFocus = $("why").contains(document.activeElement);
  $("why").hidden = !ids.length;
  $("why").ariaBusy = true;
  try {
    const found = await latest(ids.length ? call(route(summary.name, "/simplex", { v: ids })) : Promise.resolve(null));
    if (!found) return hadFocus && $("network").focus();
    $("why").replaceChildren(heading(title(found)), ...browserLink(summary, about, found), ...details(found));
  } catch (error) {
    $("why").replaceChildren(heading(ids.join(" · ")), problem(error));
  }
  $("why").ariaBusy = false;
  if (hadFocus) close.focus();
  $("why").scrollIntoView({ block: "nearest" });
}

function details(found) {
  const link = (simplex) => element("button", { class: "link", onclick: () => view.select(simplex.vertices) }, title(simplex));
  const weighed = (heading, simplices) => table([heading, "Weight"], simplices.map((one) => [link(one), number(one.weight)]));
  const parts = [];
  if (found.dim > 1 || !found.admitted) parts.push(element("p", {}, element("b", {}, VERDICTS[found.status] ?? "✗ Not in."), ` ${found.reason}`));
  if (found.admitted) {
    const above = found.facet ? "It is a facet: no larger group contains it." : `Groups one larger that contain it: ${number(found.upper_degree)}.`;
    parts.push(element("p", {}, `It weighs ${number(found.weight)}. ${above}`));
  }
  if (found.dim > 1 && found.boundary.length) parts.push(weighed("Its boundary", found.boundary));
  if (found.dim > 0 && found.admitted) {
    const rows = found.holds.map((held) => [link({ vertices: [held.vertex], labels: [held.label] }), percent(held.share), number(held.amount)]);
    parts.push(table(["It holds weight from", "Of theirs", "Amount"], rows));
  }
  if (found.cofaces.length) parts.push(weighed("The heaviest that contain it", found.cofaces.slice(0, MOST_COFACES)));
  return parts;
}

/** A Cypher string. Cypher reads \u escapes before anything else, so ids are kept clear of them. */
const literal = (text) => text.split("\\").map((part) => JSON.stringify(part)).join(' + "\\\\" + ');

function browserLink({ build }, { browser_url: address }, { admitted, dim, vertices, boundary }) {
  const wanted = admitted ? [vertices] : boundary.map((face) => face.vertices);
  if (!address || !wanted.length) return [];
  const url = new URL(address);
  url.searchParams.set("cmd", "edit");
  url.searchParams.set("arg", [
    `MATCH (s:Simplex {build: ${literal(build)}, dim: ${admitted ? dim : dim - 1}})`,
    `WHERE s.position >= 0 AND s.vertices IN [${wanted.map((ids) => `[${ids.map(literal).join(", ")}]`).join(", ")}]`,
    "MATCH path = (s)-[:CONTAINS*0..]->() RETURN path",
  ].join("\n"));
  return [element("a", { href: url.href.replaceAll("+", "%20"), target: "_blank", rel: "noopener" }, "Open in Neo4j Browser")];
}
