// The address bar holds the view, so a link or a reload shows the same thing.
import { query } from "./api.js";
import { RULES } from "./generated/registries.js";

const DEFAULTS = {
  m: "",
  job: "", // The job that is still storing it.
  new: "",
  tab: "groups",
  rejected: "",
  plain: "", // Draw no hulls.
  rule: "",
  at: "", // The rule and the threshold of a derived metaplex.
  parts: "", // Under counts and observed: list the simplices, and not the whole groups.
  sort: "",
  q: "", // Under observed: the highest q-value to list.
  runs: "",
  noise: "", // Of the robustness that was run on what is on show.
  estimated: "",
  member: "",
  size: "",
  from: "0",
  measure: "degree",
  dim: "1",
  alpha: "1",
  offset: "0",
  sample: "",
  other: "",
  match: "label",
};
const LISTS = { v: [], without: [], weigh: [] };
export const AS_STORED = { rule: "", at: "", without: [], weigh: [] };
export const ALL_GROUPS = { member: "", size: "", sort: "", q: "", from: 0 };

export function current() {
  const given = new URLSearchParams(location.hash.slice(1));
  const values = Object.entries(DEFAULTS).map(([key, fallback]) => [
    key,
    given.get(key) ?? fallback,
  ]);
  return Object.fromEntries([
    ...values,
    ...Object.keys(LISTS).map((key) => [key, given.getAll(key)]),
  ]);
}

/** Change part of the view. With `replace`, the Back button passes over the change. */
export function change(changes, replace = false) {
  const isOther = Object.keys(AS_STORED).some((key) => key in changes);
  const stale = isOther ? { runs: "", noise: "" } : {};
  const values = Object.entries({ ...current(), ...stale, ...changes }).filter(
    ([key, value]) => String(value) !== DEFAULTS[key],
  );
  history[replace ? "replaceState" : "pushState"](
    null,
    "",
    `#${query(Object.fromEntries(values))}`,
  );
  dispatchEvent(new Event("hashchange"));
}

/** The build option that the slider sets under a rule. */
export function thresholdOption(rule) {
  const options = RULES[rule]?.options ?? ["theta_factor"];
  return options.includes("strictness") ? "strictness" : options[0];
}

/** The changes from which the metaplex on show is derived, as the API's query parameters. */
export function derivationQuery({ rule, at, without, weigh }, stored) {
  // To name the stored rule would reset its other options, and the slider would jump.
  const isSliding = at !== "" && rule === stored?.options.rule;
  return { rule: isSliding ? "" : rule, [thresholdOption(rule)]: at, without, weigh };
}

export const isDerived = (now) => String(query(derivationQuery(now))) !== "";

/** The columns in which the rule on show says how sure each group is. Most rules have none. */
export function evidenceOf({ now, stored }) {
  const rule = RULES[now.rule || stored.options.rule];
  return (rule?.reads_events || !stored.given) && rule ? rule.evidence : [];
}

export const hasEvidence = (study) => evidenceOf(study).length > 0;
/** Whether the metaplex on show is inferred from counts. */
export const usesCounts = (study) => evidenceOf(study).includes("probability");
/** Whether it is counted in the events themselves. */
export const usesEvents = (study) => evidenceOf(study).includes("q_value");
export const open = (name, replace = false) => change({ ...DEFAULTS, ...LISTS, m: name }, replace);
export const select = (ids) => change({ v: ids });
export const sameIds = (one, other) =>
  one.length === other.length && one.every((id) => other.includes(id));

/** Open a metaplex afresh, even if it is the one on show. `job` is one that is still storing it. */
export function reopen(name, job = "") {
  dispatchEvent(new Event("stale"));
  change({ ...DEFAULTS, ...LISTS, m: name, job });
}
