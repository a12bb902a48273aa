// The columns of the table of groups, which say how sure each group is.
import { element } from "./dom.js";
import { amountColumn, countColumn, shareColumn, simplexColumn } from "./tables.js";
import { times } from "./words.js";

const explained = (column, hint) => ({ ...column, hint });

const RANK = countColumn("#", ({ rank }) => rank);
export const MEMBERS = [
  simplexColumn("Group"),
  countColumn("Size", ({ vertices }) => vertices.length),
];
export const WEIGHT = explained(
  amountColumn("Weight", ({ weight }) => weight),
  "The part of its members' weight that ends up in this group.",
);
const FROM_COUNTS = [
  explained(
    countColumn(
      "Met at least",
      ({ at_least: least }) => least,
      (least) => (least ? `✓ ${times(least)}` : element("span", { class: "quiet" }, "not proved")),
    ),
    "The counts prove that so many events held the whole group.",
  ),
  explained(
    shareColumn("Probability", ({ probability }) => probability),
    "That some event held the whole group. Only a proof gives 100%.",
  ),
];
const FROM_EVENTS = [
  explained(
    countColumn("Met", ({ count }) => count, times),
    "The number of events that held the whole group.",
  ),
  explained(
    amountColumn("Expected", ({ expected }) => expected),
    "How often it would meet, given only how often its parts did.",
  ),
  explained(
    amountColumn("q-value", ({ q_value: q }) => q),
    "At 0.05 or less, it met more often than its parts explain.",
  ),
];
export const ROBUSTNESS = [
  explained(
    shareColumn("In, with errors", (row) => row.admitted_share),
    "The share of runs that admitted it, with random errors in the weights.",
  ),
  explained(
    shareColumn("In, if shuffled", (row) => row.shuffled_share),
    "The share of runs that admitted it, with the weights shuffled among the vertices.",
  ),
];

/** Those that some row of the API has values for. Where it has no evidence, weight decides. */
export function columnsFor(row) {
  let evidence = [WEIGHT];
  if ("probability" in row) evidence = FROM_COUNTS;
  if ("q_value" in row) evidence = FROM_EVENTS;
  return [RANK, ...MEMBERS, ...evidence, ...("admitted_share" in row ? ROBUSTNESS : [])];
}
