// A control for each option of an upload. They come from the API's own description, so none is missing.
import { $, choices, element, put } from "./dom.js";
import { inPlainWords, OPTIONS } from "./options.js";

const OTHERS = ["name", "replace", "dry_run", "edges", "vertices", "members", "simplices", "fractions"];
const USUAL = ["weight", "rule", "project"];
const UNSET = { weight: "Choose…", rule: "As the file says, or where weight gathers", project: "No" };
const HINTS = { weight: "", rule: "", project: "Such as authors and papers.", missing_weight: "Type drop to leave those vertices out, or a number to use." };
const fields = new Map();
export let readOptions = [];

export async function makeFields(onchange) {
  if (fields.size) return;
  const { schemas } = (await (await fetch("openapi.json")).json()).components;
  readOptions = Object.keys(schemas.UploadPreview.properties);
  for (const [name, { description, anyOf: [kind] }] of Object.entries(schemas.UploadCreate.properties).filter(([key]) => !OTHERS.includes(key))) {
    const [label, own] = OPTIONS[name] ?? [name];
    const listed = typeof own === "object" ? Object.entries(own) : name !== "missing_weight" && kind.enum?.map((value) => [value]);
    const control = own || listed ? element("select", { name, id: `option-${name}`, onchange }) : element("input", { name, id: `option-${name}`, onchange });
    if (own || listed) put(control, choices([["", UNSET[name] ?? "Automatic"], ...(listed || [])]));
    const hint = element("small", { class: "quiet" }, HINTS[name] ?? inPlainWords(description));
    fields.set(name, element("div", {}, element("label", { for: control.id }, label), control, hint));
  }
  resetFields();
}

export function resetFields() {
  for (const [name, field] of fields) {
    control(name).value = "";
    $(USUAL.includes(name) ? "usual" : "options").append(field);
  }
}

export const control = (name) => fields.get(name).children[1];
export const values = () => [...fields.keys()].map((name) => [name, control(name).value]).filter(([, value]) => value);

/** Bring forward the controls that answer a question. They stay there until the files change. */
export function bringForward(names) {
  for (const name of names) if (fields.get(name)?.parentNode === $("options")) $("asked").append(fields.get(name));
}

/** Offer a table's columns. One whose name is taken twice goes by its number. */
export function offerColumns(table, columns, only = (name) => name !== "weight") {
  const pairs = columns.map((name, at) => [columns.indexOf(name) === columns.lastIndexOf(name) ? name : String(at + 1), name]);
  for (const [name, [, own]] of Object.entries(OPTIONS)) {
    if (own !== table || !only(name)) continue;
    const { value } = control(name);
    const none = name === "weight" ? [["none", "None"]] : [];
    put(control(name), choices([["", UNSET[name] ?? "Automatic"], ...pairs, ...none]));
    control(name).value = [...control(name).options].some((one) => one.value === value) ? value : "";
  }
}
