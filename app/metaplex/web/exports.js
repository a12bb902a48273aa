// Save the metaplex or its drawing as a file, or delete it.
import { route, send } from "./api.js";
import { $, button, problem, put, quiet } from "./dom.js";
import { download } from "./download.js";
import { EXPORT_FORMATS } from "./generated/registries.js";
import { asPng, asSvg } from "./picture.js";
import * as view from "./view.js";

async function saveFile(suffix, make) {
  const name = view.current().m;
  put($("export-status"), quiet("Preparing the file…"));
  try {
    download(await make(name), `${name}${suffix}`);
    put($("export-status"));
  } catch (error) {
    put($("export-status"), problem(error));
  }
}

function exportButton({ path }, format, whole) {
  const { title, suffix } = EXPORT_FORMATS[format];
  const fetchFile = async () => (await send(path("/export", { format, whole }))).blob();
  const ending = whole ? `-groups${suffix}` : suffix;
  return button(title, () => saveFile(ending, fetchFile), { "data-key": format });
}

export function showExports(study) {
  const formats = Object.keys(EXPORT_FORMATS);
  const forGroups = formats.filter((format) => EXPORT_FORMATS[format].holds_groups);
  put(
    $("exports"),
    formats.map((format) => exportButton(study, format, false)),
  );
  put(
    $("group-exports"),
    forGroups.map((format) => exportButton(study, format, true)),
  );
  $("take-groups").hidden = !view.hasEvidence(study);
  put($("export-status"));
  showDeleting(study);
}

/** Until it is stored, its name may still belong to the metaplex that it is to replace. */
export function showDeleting({ stored }) {
  $("delete").disabled = stored.stored === false;
  $("not-deletable").hidden = !$("delete").disabled;
}

$("as-svg").onclick = () => saveFile(".svg", asSvg);
$("as-png").onclick = () => saveFile(".png", asPng);
$("delete").onclick = () => {
  $("deleting-title").textContent = `Delete “${view.current().m}”?`;
  put($("deleted"));
  $("deleting").showModal();
};
$("keep").onclick = () => $("deleting").close();
$("confirm").onclick = async () => {
  put($("deleted"), quiet("Deleting…"));
  try {
    await send(route(view.current().m), { method: "DELETE" });
    $("deleting").close();
    view.reopen("");
  } catch (error) {
    put($("deleted"), problem(error));
  }
};
