// Chooses which of the page's states to show, and keeps it in step with the address bar.
import { call, lastOnly, route } from "./api.js";
import { $, element } from "./dom.js";
import * as explore from "./explore.js";
import { startUpload } from "./upload.js";
import * as view from "./view.js";

const latest = lastOnly();
let shown = null;

function show(state) {
  for (const id of ["loading", "failure", "locked", "upload", "explore"]) $(id).hidden = id !== state;
}

async function load({ m, new: adding }) {
  const [{ items }, about] = await Promise.all([call("metaplexes?limit=1000"), call("about")]);
  const summary = m && !adding ? (items.find(({ name }) => name === m) ?? (await call(route(m)).catch((error) => error))) : null;
  return { names: items.map(({ name }) => name), about, summary };
}

async function render() {
  const now = view.current();
  if (shown === now.m && !now.new) return explore.update(now);
  shown = null;
  show("loading");
  try {
    const { names, about, summary } = await latest(load(now));
    const options = names.map((name) => element("option", { value: name }, name));
    $("chooser").replaceChildren(element("option", { value: "", disabled: "" }, "Open…"), ...options);
    $("chooser").value = summary?.build ? summary.name : "";
    $("chooser").hidden = $("new").hidden = !names.length;
    if (summary instanceof Error) throw summary;
    if (!summary && !now.new && names.length) return view.open(names[0], true);
    document.title = summary ? `${summary.name} · metaplex` : "metaplex";
    show(summary ? "explore" : "upload");
    if (!summary) return await startUpload();
    shown = now.m;
    explore.open(summary, about, view.current());
  } catch (error) {
    fail(error);
  }
}

function fail(error) {
  if (error.status === 401) {
    $("key-problem").textContent = sessionStorage.getItem("key") ? "That is not the key." : "";
    show("locked");
    $("key").focus();
  } else {
    $("failure-text").textContent = error.message;
    $("retry").textContent = error.status === 404 ? "Go to the start" : "Try again";
    $("retry").onclick = error.status === 404 ? () => view.open("") : render;
    show("failure");
  }
}

$("locked").onsubmit = (event) => {
  event.preventDefault();
  sessionStorage.setItem("key", $("key").value);
  render();
};
$("chooser").onchange = () => view.open($("chooser").value);
addEventListener("hashchange", render);
render();
