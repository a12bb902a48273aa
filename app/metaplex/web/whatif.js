// Remove a vertex or change its weight, and see which groups come and go.
import { lastOnly } from "./api.js";
import { changedGroups } from "./changes.js";
import { $, button, element, put, quiet } from "./dom.js";
import { findVertex, matching } from "./finder.js";
import * as view from "./view.js";
import { amount } from "./words.js";

const latest = lastOnly();

/** Pairs of id and weight, from entries `ID=WEIGHT`. An id may itself hold "=". */
export function weights(weigh) {
  return weigh.map((entry) => {
    const split = entry.lastIndexOf("=");
    return [entry.slice(0, split), Number(entry.slice(split + 1))];
  });
}

/** Give a vertex a weight; or remove it, with `null`; or, with none, leave it as it is stored. */
function editVertex(id, weight) {
  const { without, weigh, v } = view.current();
  const kept = weights(weigh).filter(([other]) => other !== id);
  view.change({
    tab: "what-if",
    from: 0,
    v: weight === null && v.includes(id) ? [] : v,
    without: [...without.filter((other) => other !== id), ...(weight === null ? [id] : [])],
    weigh: [...kept, ...(weight ? [[id, weight]] : [])].map((pair) => pair.join("=")),
  });
}

/** The derived metaplex's summary, with a page of the groups that no group of the other side holds. */
export const fetchChanges = (study, page) => study.get("/variant", { whole: true, ...page });

/** Under the rules that go by weight, the slider alone can both gain and lose groups. */
function whyBothWays(study) {
  const { now, stored, summary } = study;
  const isSliderAlone =
    summary.options.rule === stored.options.rule && !now.without.length && !now.weigh.length;
  if (!isSliderAlone || view.hasEvidence(study) || !summary.gained.total || !summary.lost.total)
    return null;
  return quiet(
    "A stricter threshold admits no new triangle. But it gathers the weight in fewer simplices, so a larger group can come while others go.",
  );
}

function aboutWeights(study) {
  if (view.usesEvents(study))
    return "A removed vertex leaves its events. A new weight changes no group under this rule.";
  if (view.usesCounts(study)) return "Under this rule, a vertex's weight is its number of events.";
  return "";
}

export async function showWhatIf(study) {
  const { summary, now } = study;
  const none = quiet(
    "Remove a vertex, change its weight or move the slider, and see here which groups come and go. Nothing is stored.",
  );
  const aboutParts = quiet(
    "A group that only grows is not lost. A lost one may leave several smaller groups, which are not gained.",
  );
  $("about-weights").textContent = aboutWeights(study);
  put(
    $("effects"),
    summary.gained
      ? [
          aboutParts,
          whyBothWays(study),
          changedGroups(summary, (page) => fetchChanges(study, page), ["Gained", "Lost"]),
        ]
      : none,
  );
  const changes = [...now.without.map((id) => [id, null]), ...weights(now.weigh)];
  const named = await latest(Promise.all(changes.map(([id]) => matching(id, 20)))).catch(() => []);
  put(
    $("changes"),
    changes.map(([id, weight], at) => {
      const { label = id, weight: was } = named[at]?.find((vertex) => vertex.id === id) ?? {};
      const words =
        weight === null
          ? `Without ${label}. `
          : [`${label} weighs `, amount(weight), " instead of ", amount(was), ". "];
      return element(
        "li",
        {},
        words,
        button("Undo", () => editVertex(id), { class: "link", "data-key": id }),
      );
    }),
  );
}

/** For the explanation of a vertex. */
export function changeControls({ vertices: [id], weight }) {
  const field = element("input", {
    type: "number",
    min: 0,
    step: "any",
    value: weight,
    required: "",
    "aria-label": "Its weight",
  });
  const onsubmit = (event) => {
    event.preventDefault();
    if (isPositive(field)) editVertex(id, Number(field.value));
  };
  return element(
    "form",
    { class: "controls", onsubmit },
    field,
    element("button", {}, "Try this weight"),
    button("Try without it", () => editVertex(id, null)),
  );
}

function isPositive(field) {
  field.setCustomValidity(Number(field.value) > 0 ? "" : "Give a weight above 0.");
  field.oninput = () => field.setCustomValidity("");
  const valid = field.reportValidity();
  field.onblur = field.oninput;
  return valid;
}

$("change").onsubmit = async (event) => {
  event.preventDefault();
  const removing = event.submitter === $("remove");
  if (!removing && !isPositive($("new-weight"))) return;
  const vertex = await findVertex($("subject"));
  if (!vertex) return;
  editVertex(vertex.id, removing ? null : Number($("new-weight").value));
  $("change").reset();
};
