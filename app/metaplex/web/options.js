// The options of a build, as the page calls them.
import { INPUT_FORMATS, RULES } from "./generated/registries.js";
import { titles } from "./words.js";

const YES_OR_NO = { true: "Yes", false: "No" };

/** A label and, where the API's own values would not do, the choices or the table to choose from. */
export const OPTIONS = {
  weight: ["Weight column", "vertices"],
  rule: ["Rule", titles(RULES)],
  project: [
    "Two-mode data",
    {
      source: "Link the first kind by what they share",
      target: "Link the second kind by what they share",
    },
  ],
  source: ["One end", "edges"],
  target: ["Other end", "edges"],
  link_weight: ["Link weight column", "edges"],
  item: ["Column of members", "edges"],
  event: ["Column of events", "edges"],
  item_separator: ["Separator of members"],
  id: ["Id column", "vertices"],
  label: ["Label column", "vertices"],
  header: ["First row is a header", YES_OR_NO],
  input_format: ["Layout", titles(INPUT_FORMATS)],
  separator: ["Separator"],
  decimal: ["Decimal mark", { ".": "Point", ",": "Comma" }],
  encoding: ["Encoding"],
  missing_id: ["Text for no vertex"],
  sheet: ["Sheet of edges"],
  vertex_sheet: ["Sheet of vertices"],
  missing_weight: ["Missing weights"],
  drop_lone_vertices: ["Drop vertices with no edge", YES_OR_NO],
  contribution: [
    "Split a vertex's weight",
    { equal: "Equally", proportional: "By the link weights" },
  ],
  merge_links: ["Repeated links"],
  theta_factor: ["Threshold factor"],
  min_probability: ["Least probability"],
  strictness: ["Strictness"],
  min_count: ["Least number of events"],
  lone_events: ["Totals include singleton events", YES_OR_NO],
  link_measure: [
    "Link measure",
    {
      count: "Counts",
      jaccard: "Jaccard indices",
      dice: "Dice coefficients",
      cosine: "Cosines",
      association: "Association strengths",
      fractional: "Fractional counts",
    },
  ],
  listed_from: ["Pairs listed from"],
  max_dim: ["Highest dimension"],
  max_simplices: ["Most simplices"],
  max_event_size: ["Largest event"],
  min_link_weight: ["Weakest link to keep"],
  link_density: ["Share of pairs to keep"],
  absolute_links: ["Ignore the links' signs", YES_OR_NO],
};

// A user's own text is quoted, and is left alone. A name of one word counts only in advice.
const MENTION =
  /(?<!\w)'.*?'(?!\w)|\b([a-z]+(?:_[a-z]+)+)\b|(?<=\b(?:[Ss]et|see|source and|item and|bipartite, or) )([a-z]+)\b/g;
const LAYOUT = /(?<=input_format to )\w+/g;
/** How to ask for something in the library and the command, as in " (whole=True, or --whole)". */
const ARGUMENTS = / \(\w+=True, or --[\w-]+\)/g;
const RULE = /the rule '(\w+)'/g;

/** The options that a message from the API advises. */
export const mentioned = (message) =>
  [...message.matchAll(MENTION)]
    .map((found) => found[1] ?? found[2])
    .filter((name) => Object.hasOwn(OPTIONS, name ?? ""));

/** The same message, with the page's names for them. */
export function inPlainWords(message) {
  return message
    .replace(ARGUMENTS, "")
    .replace(LAYOUT, (value) => `“${INPUT_FORMATS[value]?.title ?? value}”`)
    .replace("header to true or false", "header")
    .replace(RULE, (all, name) =>
      Object.hasOwn(RULES, name) ? `the rule “${RULES[name].title}”` : all,
    )
    .replace(MENTION, (all, long, short) =>
      Object.hasOwn(OPTIONS, long ?? short ?? "") ? `“${OPTIONS[long ?? short][0]}”` : all,
    );
}
