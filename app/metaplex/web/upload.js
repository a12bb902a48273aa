// From dropped files, through a preview and a job, to a stored metaplex.
import { call, lastOnly } from "./api.js";
import { $, element, number, table } from "./dom.js";
import * as view from "./view.js";

const OWN_FIELDS = ["name", "replace", "dry_run", "weight", "edges", "vertices", "members", "simplices", "fractions"];
const VERTEX_FILE = /node|vert|attrib|meta|weight|target|_map/i;
const latest = lastOnly();
let readOptions = [];

/** The form's further options come from the API's own description, so they never fall behind. */
export async function startUpload() {
  if (readOptions.length) return;
  const { schemas } = (await (await fetch("openapi.json")).json()).components;
  readOptions = Object.keys(schemas.UploadPreview.properties);
  const fields = Object.entries(schemas.UploadCreate.properties).filter(([name]) => !OWN_FIELDS.includes(name));
  $("options").replaceChildren(...fields.map(([name, about]) => optionField(name, about)));
}

function optionField(name, { description, anyOf: [kind] }) {
  const values = kind.enum ?? (kind.type === "boolean" ? ["true", "false"] : null);
  const field = values
    ? element("select", { name }, ["", ...values].map((value) => element("option", {}, value)))
    : element("input", { name });
  if (readOptions.includes(name)) field.onchange = preview;
  return element("label", {}, element("b", {}, name), field, element("small", { class: "quiet" }, description));
}

function formData(only) {
  const data = new FormData();
  for (const role of ["edges", "vertices"]) for (const file of $(`${role}-file`).files) data.set(role, file);
  for (const { name, value } of $("options").querySelectorAll("[name]")) {
    if (value && (!only || only.includes(name))) data.set(name, value);
  }
  return data;
}

function complain(error) {
  $("upload-problem").textContent = error?.message ?? "";
  if (error?.status === 422) $("more").open = true;
}

async function preview() {
  const [network] = $("edges-file").files;
  complain(null);
  $("choices").hidden = !network;
  $("swap").hidden = !$("vertices-file").files.length;
  $("preview").replaceChildren(network ? element("p", { class: "quiet", role: "status" }, "Reading…") : "");
  if (!network) return;
  $("name").value ||= network.name.replace(/\..*/, "");
  $("build").disabled = true;
  try {
    showPreview(await latest(call("previews", { method: "POST", body: formData(readOptions) })));
    $("build").disabled = false;
  } catch (error) {
    $("preview").replaceChildren();
    complain(error);
  }
}

function showPreview({ input, edges, vertices, weights, notices }) {
  const head = (what, part, roles) => {
    if (!part) return [];
    const headers = part.columns.map((name) => [name, element("small", {}, roles.find((role) => input[role] === name) ?? "\u00a0")]);
    const rows = element("div", { class: "scroll", tabindex: 0 }, table(headers, part.rows, Infinity));
    return [element("h3", {}, `${what}: ${number(part.total)} rows`), rows];
  };
  $("preview").replaceChildren(
    ...head("Edges", edges, ["source", "target", "link_weight"]),
    ...head("Vertices", vertices, ["id", "label"]),
    ...notices.map(({ message }) => element("p", { class: "note" }, message)),
  );
  $("weight").replaceChildren(
    element("option", { value: "", disabled: "" }, "Choose…"),
    ...weights.map((name) => element("option", { value: name }, name)),
    element("option", { value: "none" }, "None: every vertex weighs 1"),
  );
  $("weight").value = input.weight ?? (weights.length ? "" : "none");
}

async function build(event) {
  event.preventDefault();
  const body = formData();
  for (const id of ["name", "weight"]) body.set(id, $(id).value);
  body.set("replace", $("replace").checked);
  complain(null);
  setBusy(true);
  try {
    const job = await follow(await call("uploads", { method: "POST", body, headers: { Prefer: "respond-async" } }));
    if (job.error) complain({ message: job.error.detail, status: 422 });
    if (job.result) {
      $("upload").reset();
      preview();
      view.open(job.result.name);
    }
  } catch (error) {
    complain(error);
  }
  setBusy(false);
}

async function follow(job) {
  $("cancel").onclick = () => call(`jobs/${job.id}`, { method: "DELETE" }).catch(complain);
  while (["queued", "running"].includes(job.state)) {
    $("stage").textContent = `${job.stage ?? "Waiting for a worker"}…`;
    if (job.progress) $("bar").value = job.progress;
    else $("bar").removeAttribute("value");
    await new Promise((resolve) => setTimeout(resolve, 200));
    job = await call(`jobs/${job.id}`);
  }
  return job;
}

function setBusy(busy) {
  $("stage").textContent = "Sending…";
  $("building").hidden = !busy;
  $("build").disabled = busy;
}

function put(role, file) {
  const carrier = new DataTransfer();
  if (file) carrier.items.add(file);
  $(`${role}-file`).files = carrier.files;
}

function drop(event) {
  event.preventDefault();
  $("drop").classList.remove("over");
  const [first, second] = [...event.dataTransfer.files].sort((a, b) => VERTEX_FILE.test(a.name) - VERTEX_FILE.test(b.name));
  if (!first) return;
  if (second) {
    put("edges", first);
    put("vertices", second);
  } else {
    put(VERTEX_FILE.test(first.name) && $("edges-file").files.length ? "vertices" : "edges", first);
  }
  preview();
}

$("upload").onsubmit = build;
$("upload").ondrop = drop;
$("upload").ondragover = (event) => {
  event.preventDefault();
  $("drop").classList.add("over");
};
$("upload").ondragleave = () => $("drop").classList.remove("over");
$("edges-file").onchange = $("vertices-file").onchange = preview;
$("swap").onclick = () => {
  const [[edges], [vertices]] = [$("edges-file").files, $("vertices-file").files];
  put("edges", vertices);
  put("vertices", edges);
  preview();
};
