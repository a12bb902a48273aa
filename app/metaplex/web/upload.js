// From dropped files, through a preview and a job, to a stored metaplex.
import { call, lastOnly } from "./api.js";
import { $, put, quiet } from "./dom.js";
import { offerExamples } from "./examples.js";
import * as fields from "./fields.js";
import { runJob } from "./jobs.js";
import { inPlainWords, mentioned, OPTIONS } from "./options.js";
import { showNetwork, showProposal, showTables } from "./preview.js";
import * as view from "./view.js";

const VERTEX_FILE = /node|vert|attrib|meta|weight|target|_map/i;
const latest = lastOnly();
let fieldsMade, proposal;

/** Files may be chosen before the controls are there. Making them may fail, and is then tried again. */
function ready() {
  fieldsMade ??= fields.makeFields(preview).catch((error) => {
    fieldsMade = null;
    throw error;
  });
  return fieldsMade;
}

export const startUpload = () => Promise.all([ready(), offerExamples()]);

/** The options of the proposal that the user has not overruled. */
function proposed() {
  const rule = fields.control("rule").value || proposal?.rule;
  if (!proposal || rule !== proposal.rule) return {};
  const maxDim = fields.control("max_dim").value || proposal.max_dim;
  return { rule, ...(maxDim && { max_dim: maxDim }) };
}

function propose(found) {
  proposal = found;
  showProposal(proposal);
  fields.nameUnsetRule(proposal ? "As proposed" : "Automatic");
}

function formData(extra, only) {
  const data = new FormData();
  for (const role of ["edges", "vertices"]) {
    for (const file of $(`${role}-file`).files) data.set(role, file);
  }
  for (const [name, value] of fields.values()) {
    if (!only || only.includes(name)) data.append(name, value);
  }
  for (const [name, value] of Object.entries(extra)) data.set(name, value);
  return data;
}

function showError(error) {
  $("upload-problem").textContent = inPlainWords(error?.message ?? "");
  fields.bringForward(mentioned(error?.message ?? ""));
}

/** First the tables, and then a dry run up to the edges, which meets whatever else is in doubt. */
async function preview() {
  const [network] = $("edges-file").files;
  showError(null);
  $("choices").hidden = !network;
  $("examples").hidden = Boolean(network);
  $("swap").hidden = !$("vertices-file").files.length;
  put($("reading"), network && quiet("Reading…"));
  if (!network) return latest(put($("preview")));
  $("name").value ||= network.name.replace(/\..*/, "");
  $("build").disabled = true;
  let tables;
  try {
    tables = await latest(
      call("previews", { method: "POST", body: formData({ propose: true }, fields.readOptions) }),
    );
    propose(tables.proposal);
    offer(tables);
    const body = formData({ ...proposed(), name: "preview", dry_run: true, max_dim: 1 });
    const headers = { Prefer: "return=minimal" };
    const found = await latest(call("uploads", { method: "POST", body, headers }));
    showTables({ ...tables, input: found.input });
    showNetwork(found);
    fields.bringForward(found.notices.flatMap(({ message }) => mentioned(message)));
    $("build").disabled = false;
  } catch (error) {
    put($("reading"));
    if (!tables) {
      propose(null);
      offerRefusedTable(error);
    }
    showError(error);
    $("build").disabled = error.code !== "too_long";
  }
}

function offer(tables) {
  showTables(tables);
  for (const role of ["edges", "vertices"]) fields.offerColumns(role, tables[role]?.columns ?? []);
  fields.offerColumns("vertices", tables.weights, (name) => name === "weight");
  fields.control("weight").value ||= tables.input.weight ?? "";
  fields.control("weight").parentNode.hidden = !tables.weights.length;
}

/** A refused file still shows the table in question, whose columns may be the answer. */
function offerRefusedTable({ table, message }) {
  showTables({ table });
  if (!table) return;
  for (const name of mentioned(message)) {
    const source = OPTIONS[name][1];
    if (source === "edges") fields.offerColumns(source, table.columns);
    else if (typeof source === "string")
      fields.offerColumns(source, table.columns, (other) => other === name);
  }
}

async function build(event) {
  event.preventDefault();
  showError(null);
  $("build").disabled = true;
  const body = formData({ ...proposed(), name: $("name").value, replace: $("replace").checked });
  const built = await runJob($("building"), "uploads", { body }, showError);
  $("build").disabled = false;
  if (!built) return;
  $("upload").reset();
  startAfresh();
  view.reopen(built.name, built.job);
}

/** What was said of other files need not hold for these. */
async function startAfresh() {
  await ready();
  fields.resetFields();
  propose(null);
  preview();
}

function setFile(role, file) {
  const transfer = new DataTransfer();
  if (file) transfer.items.add(file);
  $(`${role}-file`).files = transfer.files;
}

function drop(event) {
  event.preventDefault();
  $("drop").classList.remove("over");
  const [first, second] = [...event.dataTransfer.files].sort(
    (a, b) => VERTEX_FILE.test(a.name) - VERTEX_FILE.test(b.name),
  );
  if (!first) return;
  const adding = !second && VERTEX_FILE.test(first.name) && $("edges-file").files.length > 0;
  setFile(adding ? "vertices" : "edges", first);
  if (second) setFile("vertices", second);
  if (adding) preview();
  else startAfresh();
}

$("upload").onsubmit = build;
$("upload").ondrop = drop;
$("upload").ondragover = (event) => {
  event.preventDefault();
  $("drop").classList.add("over");
};
$("upload").ondragleave = () => $("drop").classList.remove("over");
$("edges-file").onchange = startAfresh;
$("vertices-file").onchange = () => ready().then(preview);
$("swap").onclick = () => {
  const [edges] = $("edges-file").files;
  const [vertices] = $("vertices-file").files;
  setFile("edges", vertices);
  setFile("vertices", edges);
  startAfresh();
};
