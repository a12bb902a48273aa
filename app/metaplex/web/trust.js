// How sure is this? Score it against known groups, or build it again under noisy weights.
import { call } from "./api.js";
import { ROBUSTNESS } from "./columns.js";
import { $, button, element, put, quiet } from "./dom.js";
import { RULES } from "./generated/registries.js";
import { abandon, runJob } from "./jobs.js";
import { inPlainWords } from "./options.js";
import {
  countColumn,
  PAGE,
  selfPaged,
  shareColumn,
  simplexColumn,
  table,
  textColumn,
} from "./tables.js";
import * as view from "./view.js";
import { amount, counted, plural, rounded } from "./words.js";

let study;

/** Results belong to what was on show when they were asked for. */
export function resetTrust(shown) {
  study = shown;
  const { options, given } = study.summary;
  const hasEvidence = RULES[options.rule]?.evidence.length > 0 && !given;
  $("robustness-controls").hidden = hasEvidence;
  $("no-robustness").hidden = !hasEvidence;
  for (const id of ["scores", "stability"]) abandon($(id));
}

const score = (head, key) =>
  countColumn(
    head,
    (row) => row[key],
    (value) => element("span", { title: value ?? "" }, value?.toFixed(2) ?? "–"),
  );

$("score").onsubmit = async (event) => {
  event.preventDefault();
  const body = new FormData();
  body.set("groups", $("known").files[0]);
  const found = await runJob($("scores"), study.path("/evaluation/upload"), { body });
  if (!found) return;
  const columns = [
    textColumn("Of", ({ dim }) => plural(dim)),
    countColumn("Known", ({ known }) => known),
    shareColumn("Found that are known", ({ precision }) => precision),
    shareColumn("Known that are found", ({ recall }) => recall),
    score("F1", "f1"),
    score("F1 of every clique", "clique_f1"),
  ];
  const { f1, clique_f1: baseline } = found.dimensions[0];
  put(
    $("scores"),
    element(
      "p",
      {},
      "On triangles it scores an F1 of ",
      element("b", {}, amount(f1)),
      " out of 1. Taking every triangle scores ",
      element("b", {}, amount(baseline)),
      ".",
    ),
    table("scores", columns, found.dimensions),
    found.notices.map(({ message }) => quiet(inPlainWords(message))),
  );
};

$("robustness").onsubmit = async (event) => {
  event.preventDefault();
  const path = study.path("/robustness");
  const asked = {
    runs: Number($("runs").value),
    noise: $("noise").value / 100,
    dim: 0,
    doubtful_first: true,
  };
  const first = await runJob($("stability"), path, { json: { ...asked, limit: PAGE } });
  if (!first) return;
  view.change({ runs: asked.runs, noise: asked.noise }, true);
  if (!first.total) return put($("stability"), quiet("No triangle was admitted in any run."));
  const columns = [
    simplexColumn("Least sure first"),
    textColumn("Now", ({ admitted }) => (admitted ? "in" : "out")),
    ...ROBUSTNESS,
  ];
  put(
    $("stability"),
    selfPaged("robustness", columns, first, (page) =>
      call(path, { method: "POST", json: { ...asked, ...page } }),
    ),
    quiet(
      `The share of ${counted(first.runs, "run")} that admitted each, with errors of about ${rounded(100 * first.noise)}% in the weights, and with the weights shuffled among the vertices. One that survives shuffling owes its place to the links alone. `,
      button("See them beside the groups", () => view.change({ tab: "groups" }, true), {
        class: "link",
      }),
    ),
  );
};
