// A control for each option of an upload. They come from the API's own description, so none is missing.
import { $, choices, element, put } from "./dom.js";
import { inPlainWords, OPTIONS } from "./options.js";

const NOT_OPTIONS = [
  "name",
  "replace",
  "dry_run",
  "edges",
  "vertices",
  "members",
  "simplices",
  "fractions",
];
const USUAL = ["weight", "rule", "project"];
const UNSET = {
  weight: "Choose…",
};
const HINTS = {
  weight: "",
  rule: "",
  project: "For two kinds of thing, such as authors and papers.",
  missing_weight: "Type drop to leave those vertices out, or a number to use.",
};
const fields = new Map();
export let readOptions = [];

export async function makeFields(onchange) {
  if (fields.size) return;
  const { schemas } = (await (await fetch("openapi.json")).json()).components;
  readOptions = Object.keys(schemas.UploadPreview.properties);
  for (const [name, property] of Object.entries(schemas.UploadCreate.properties)) {
    if (NOT_OPTIONS.includes(name)) continue;
    const [label] = OPTIONS[name] ?? [name];
    const listed = choicesOf(name, property.anyOf[0]);
    const control = element(listed ? "select" : "input", { name, id: `option-${name}`, onchange });
    if (property.anyOf[0].type === "array") Object.assign(control, { multiple: true, size: 4 });
    if (listed) put(control, choices([["", UNSET[name] ?? "Automatic"], ...listed]));
    const hint = element(
      "small",
      { class: "quiet" },
      HINTS[name] ?? inPlainWords(property.description),
    );
    fields.set(
      name,
      element("div", {}, element("label", { for: control.id }, label), control, hint),
    );
  }
  resetFields();
}

/** An option's choices as pairs of value and text, or nothing if its value is typed. */
function choicesOf(name, schema) {
  const source = OPTIONS[name]?.[1];
  if (typeof source === "object") return Object.entries(source);
  if (source) return []; // A table's columns, which `offerColumns` fills in.
  if (name === "missing_weight") return null; // It is "drop" or any number.
  return schema.enum?.map((value) => [value]);
}

/** Say what leaving the rule unset means for these files. */
export function nameUnsetRule(text) {
  control("rule").options[0].text = text;
}

export function resetFields() {
  for (const [name, field] of fields) {
    control(name).value = "";
    $(USUAL.includes(name) ? "usual" : "options").append(field);
  }
}

export const control = (name) => fields.get(name).children[1];
const chosen = (one) =>
  one.multiple ? [...one.selectedOptions].map(({ value }) => value) : [one.value];
/** Pairs of name and value. An option with several values has a pair for each. */
export const values = () =>
  [...fields.keys()]
    .flatMap((name) => chosen(control(name)).map((value) => [name, value]))
    .filter(([, value]) => value);

/** Bring forward the controls that a message names. They stay there until the files change. */
export function bringForward(names) {
  for (const name of names)
    if (fields.get(name)?.parentNode === $("options")) $("asked").append(fields.get(name));
}

/** Offer a table's columns. One whose name is taken twice goes by its number. */
export function offerColumns(table, columns, only = (name) => name !== "weight") {
  const pairs = columns.map((name, at) => [
    columns.indexOf(name) === columns.lastIndexOf(name) ? name : String(at + 1),
    name,
  ]);
  for (const [name, [, source]] of Object.entries(OPTIONS)) {
    if (source !== table || !only(name)) continue;
    const before = chosen(control(name));
    const none = name === "weight" ? [["none", "None"]] : [];
    put(control(name), choices([["", UNSET[name] ?? "Automatic"], ...pairs, ...none]));
    control(name).value = "";
    for (const one of control(name).options) {
      if (one.value && before.includes(one.value)) one.selected = true;
    }
  }
}
