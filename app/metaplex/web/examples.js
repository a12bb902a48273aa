// The shipped examples, each of which is one click away.
import { call } from "./api.js";
import { $, button, element, problem, put } from "./dom.js";
import { RULES } from "./generated/registries.js";
import { runJob } from "./jobs.js";
import * as view from "./view.js";

export async function offerExamples() {
  const { examples } = await call("examples");
  put(
    $("example-list"),
    examples.map(({ name, description, rule, credit }) =>
      button(
        [
          element("b", {}, name),
          element("span", {}, description),
          element("small", { class: "quiet" }, `Rule: ${RULES[rule].title}`),
        ],
        () => openExample(name).catch((error) => put($("example-status"), problem(error))),
        { title: `Data: ${credit}` },
      ),
    ),
  );
}

/** One that is stored already is opened as it is. */
async function openExample(name) {
  const { items } = await call("metaplexes?limit=10000");
  if (items.some((one) => one.name === name)) return view.open(name);
  const built = await runJob($("example-status"), "examples", { json: { name, example: name } });
  if (built) view.reopen(built.name, built.job);
}
