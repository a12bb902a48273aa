// Save the metaplex or its drawing as a file, or delete it.
import { route, send } from "./api.js";
import { $, button, problem, put, quiet } from "./dom.js";
import { download } from "./download.js";
import { asPng, asSvg } from "./picture.js";
import * as view from "./view.js";

const FORMATS = { csv: "CSV", graphml: "GraphML", hif: "HIF", json: "JSON", parquet: "Parquet" };

async function take(ending, make) {
  const name = view.current().m;
  put($("taking"), quiet("Preparing the file…"));
  try {
    download(await make(name), `${name}.${ending}`);
    put($("taking"));
  } catch (error) {
    put($("taking"), problem(error));
  }
}

export function showTakeaway({ path }) {
  const exported = (format) => take(format === "hif" ? "hif.json" : format, async () => (await send(path("/export", { format }))).blob());
  put($("exports"), Object.entries(FORMATS).map(([format, label]) => button(label, () => exported(format), { "data-key": format })));
  put($("taking"));
}

$("as-svg").onclick = () => take("svg", asSvg);
$("as-png").onclick = () => take("png", asPng);
$("delete").onclick = () => {
  $("doomed").textContent = `Delete “${view.current().m}”?`;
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
