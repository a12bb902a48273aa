// Says that the metaplex on show is derived and not stored, and stores it when asked.
import { route } from "./api.js";
import { $, button, put } from "./dom.js";
import { abandon, runJob } from "./jobs.js";
import * as view from "./view.js";
import { count, counted } from "./words.js";
import { weights } from "./whatif.js";

let stored;

export function showDerivation(study) {
  const { now, summary } = study;
  stored = study.stored;
  $("derivation").hidden = !view.isDerived(now);
  $("save-as").disabled = !summary;
  if (!summary?.gained) {
    if (!$("tried").hasChildNodes()) put($("tried"), "Not stored.");
    return;
  }
  const effect = `${counted(summary.gained.total, "group")} gained, ${count(summary.lost.total)} lost`;
  put(
    $("tried"),
    "Not stored: ",
    button(effect, () => view.change({ tab: "what-if" }, true), {
      class: "link",
      "data-key": "effect",
    }),
  );
}

function derivationBody({ rule, at, without, weigh }) {
  const level = at === "" ? {} : { [view.thresholdOption(rule)]: Number(at) };
  const usual = { theta_factor: 1, min_probability: null, strictness: 0, min_count: 1 };
  const { rule: otherRule } = view.derivationQuery({ rule, at }, stored);
  const options = { ...(otherRule && { rule, ...usual }), ...level };
  return { options, remove_vertices: without, weights: Object.fromEntries(weights(weigh)) };
}

$("undo").onclick = () => view.change({ ...view.AS_STORED, ...view.ALL_GROUPS });
$("save-as").onclick = () => {
  $("new-name").value = `${view.current().m} 2`;
  $("overwrite").checked = false;
  $("saving").showModal();
  $("new-name").select();
};
$("save").onsubmit = async (event) => {
  event.preventDefault();
  const now = view.current();
  const json = {
    name: $("new-name").value,
    replace: $("overwrite").checked,
    ...derivationBody(now),
  };
  const saved = await runJob($("saved"), route(now.m, "/derivations"), { json });
  if (!saved) return;
  $("saving").close();
  view.reopen(saved.name, saved.job);
};
$("close-saving").onclick = () => $("saving").close();
$("saving").onclose = () => abandon($("saved"));
