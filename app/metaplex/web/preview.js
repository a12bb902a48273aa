// What was read: the tables' first rows, and then the network that they make.
import { $, element, put } from "./dom.js";
import { RULES } from "./generated/registries.js";
import { inPlainWords } from "./options.js";
import { grid, textColumn } from "./tables.js";
import { counted } from "./words.js";

const ROLES = {
  source: "one end",
  target: "other end",
  link_weight: "link weight",
  unused_link_weight: "kept for later",
  item: "members",
  event: "event",
  id: "id",
  label: "label",
  weight: "weight",
};

const EDGE_ROLES = ["source", "target", "link_weight", "unused_link_weight", "item", "event"];

function head(what, part, roles, input) {
  if (!part) return null;
  const has = (one, name) =>
    input[one] === name || (one === "event" && input.event?.split(", ").includes(name));
  const role = (name) => ROLES[roles.find((one) => has(one, name))] ?? "\u00a0";
  const columns = part.columns.map((name, at) =>
    textColumn([name, element("small", {}, role(name))], (row) => row[at]),
  );
  return [
    element("h3", {}, `${what}: ${counted(part.total, "row")}`),
    Object.assign(grid(columns, part.rows), { tabIndex: 0 }),
  ];
}

export function showTables({ input = {}, edges, vertices, table }) {
  put(
    $("preview"),
    head("The table", table, [], input),
    head(input.item ? "Events" : "Edges", edges, EDGE_ROLES, input),
    head("Vertices", vertices, ["id", "label", "weight"], input),
  );
}

/** The rule that suits the data, and why. */
export function showProposal(proposal) {
  if (!proposal) return put($("proposal"));
  const { rule, reason, max_dim: maxDim } = proposal;
  put(
    $("proposal"),
    element("b", {}, `Proposed rule: ${RULES[rule].title}.`),
    ` ${reason}`,
    maxDim && ` Large groups are listed whole, and their parts up to ${maxDim + 1} members.`,
  );
}

export function showNetwork({ dimensions: [vertices, edges], notices }) {
  put(
    $("reading"),
    element(
      "p",
      {},
      element(
        "b",
        {},
        `Read as ${counted(vertices.simplices, "vertex", "vertices")} and ${counted(edges?.simplices ?? 0, "edge")}.`,
      ),
    ),
    notices.map(({ message }) => element("p", { class: "note" }, inPlainWords(message))),
  );
}
