// What stands beside the table of groups: what the answer rests on, and where to look next.
import { button, element, quiet } from "./dom.js";
import { inPlainWords } from "./options.js";
import * as view from "./view.js";
import { counted, rounded } from "./words.js";

const link = (text, changes) =>
  button(text, () => view.change(changes, true), { class: "link", "data-key": text });

/** Each assumption shows its first sentence, and opens to the rest. */
export function assumptionsOf({ assumptions }) {
  const lines = assumptions.map(({ message }) => {
    const [first, ...rest] = inPlainWords(message).split(/(?<=\w\w\.) (?=[A-Z])/);
    if (!rest.length) return element("div", {}, first);
    return element("details", {}, element("summary", {}, first), rest.join(" "));
  });
  const attributes = { id: "assumptions", class: "note", "aria-label": "Assumptions" };
  return lines.length > 0 && element("aside", attributes, lines);
}

export function footnotes(study, page) {
  const notices = study.summary.notices.length;
  return [
    view.usesEvents(study) ? aboutTests(study, page) : aboutRobustness(study, page),
    notices > 0 &&
      quiet(link(`${counted(notices, "notice")} on how it was built`, { tab: "summary" })),
  ];
}

function aboutTests({ now, summary }, { items }) {
  const isUntested = items.some(({ q_value: q }) => q == null);
  return [
    isUntested &&
      quiet(`Sets of up to ${summary.dimensions.length} were tested. Larger ones have a count only.`),
    !now.parts &&
      Boolean(now.q || now.sort) &&
      quiet(
        "A set that met more often than expected may be only part of a group. ",
        link("List the parts too", { parts: "1", size: "", from: 0 }),
      ),
  ];
}

/** Only the rules that go by weight have any. */
function aboutRobustness(study, { items }) {
  const { now, summary } = study;
  if (!items.length || view.hasEvidence(study) || summary.given) return null;
  if ("admitted_share" in items[0]) {
    const errors = `errors of about ${rounded(100 * now.noise)}%`;
    return quiet(
      `The last two columns come from ${counted(Number(now.runs), "run")}: with ${errors} in the weights, and with the weights shuffled.`,
    );
  }
  if (summary.options.rule === "all") return null;
  return quiet(link("Would they survive errors in the weights?", { tab: "sure" }));
}
