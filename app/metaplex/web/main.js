// Chooses which of the page's states to show, and keeps it in step with the address bar.
import { call, lastOnly, route } from "./api.js";
import { $, choices, element, put } from "./dom.js";
import * as explore from "./explore.js";
import { runJob } from "./jobs.js";
import { followStoring } from "./storing.js";
import { startUpload } from "./upload.js";
import * as view from "./view.js";

const latest = lastOnly();
let shown = null;
let storedNames = [];
/** A stored metaplex and one that is about to replace it have the same name. */
const identity = ({ m, job }) => JSON.stringify([m, job]);

function show(state) {
  for (const id of ["loading", "failure", "locked", "upload", "explore"])
    $(id).hidden = id !== state;
}

async function load({ m, new: adding }) {
  const asked = m && !adding ? call(route(m)).catch((error) => error) : null;
  const [{ items }, about, summary] = await Promise.all([
    call("metaplexes?limit=1000"),
    call("about"),
    asked,
  ]);
  return { names: items.map(({ name }) => name), about, summary };
}

function showNames(chosen) {
  put(
    $("chooser"),
    element("option", { value: "", disabled: "" }, "Open…"),
    choices(storedNames.map((name) => [name])),
  );
  $("chooser").value = storedNames.includes(chosen) ? chosen : "";
  $("chooser").hidden = !storedNames.length;
  $("new").hidden = !storedNames.length && !view.current().job;
}

/** Move over to the stored metaplex, and keep the view; or say that there is none. */
function afterStoring({ id, result }) {
  const now = view.current();
  const isOnShow = now.job === id && !now.new;
  if (result) {
    if (!storedNames.includes(result.name)) storedNames.push(result.name);
    storedNames.sort();
    showNames(isOnShow ? result.name : $("chooser").value);
  }
  if (!isOnShow) return;
  if (result && shown) {
    shown = identity({ ...now, job: "" });
    view.change({ job: "" }, true);
    explore.markStored(result);
  } else {
    shown = null;
    render();
  }
}

async function render() {
  const now = view.current();
  if (shown === identity(now) && !now.new) return explore.update(now);
  shown = null;
  explore.close();
  show("loading");
  try {
    const { names, about, summary } = await latest(load(now));
    const isUnstored = summary?.stored === false;
    storedNames = names;
    showNames(summary && !isUnstored ? now.m : "");
    if (isUnstored) followStoring(now.m, now.job, afterStoring);
    // An old link may name a job that has stored it since, or that is forgotten.
    const isJobOver = summary?.build || ["changed", "unknown_job"].includes(summary?.code);
    if (now.job && isJobOver) return view.change({ job: "" }, true);
    if (summary instanceof Error) throw summary;
    if (!summary && !now.new && names.length) return view.open(names[0], true);
    document.title = summary ? `${summary.name} · metaplex` : "metaplex";
    show(summary ? "explore" : "upload");
    if (!summary) return await startUpload();
    shown = identity(now);
    explore.open({ stored: summary, about, names, fail });
  } catch (error) {
    fail(error);
  }
}

function fail(error) {
  shown = null;
  if (error.status === 401) {
    $("key-problem").textContent = sessionStorage.getItem("key") ? "That is not the key." : "";
    show("locked");
    $("key").focus();
  } else {
    $("failure-text").textContent = error.message;
    const isGone = error.status === 404 || error.code === "not_stored";
    $("retry").textContent = isGone ? "Go to the start" : "Try again";
    $("retry").onclick = isGone ? () => view.open("") : render;
    $("rebuild").hidden = error.code !== "edited";
    put($("rebuilding"));
    show("failure");
  }
}

$("locked").onsubmit = (event) => {
  event.preventDefault();
  sessionStorage.setItem("key", $("key").value);
  render();
};
$("rebuild").onclick = async () => {
  const rebuilt = await runJob($("rebuilding"), route(view.current().m, "/rebuild"));
  if (rebuilt) view.change({ job: rebuilt.job ?? "" }, true);
};
$("chooser").onchange = () => view.open($("chooser").value);
addEventListener("stale", () => (shown = null));
addEventListener("hashchange", render);
render();
