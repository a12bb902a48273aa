// Two stored metaplexes side by side.
import { call, lastOnly, route } from "./api.js";
import { changedGroups } from "./changes.js";
import { $, button, choices, element, problem, put, quiet } from "./dom.js";
import { Figure } from "./figure.js";
import { areWhole } from "./groups.js";
import { abandon, runJob } from "./jobs.js";
import { countColumn, PAGE, table, textColumn } from "./tables.js";
import * as view from "./view.js";
import { percent, plural } from "./words.js";

const latest = lastOnly();
const figure = new Figure($("other-network"));

export async function showComparison(study) {
  const { now, names } = study;
  const { m, other, match } = now;
  const box = $("differences");
  const active = now.tab === "compare" && other !== "" && !view.isDerived(now);
  put(
    $("other"),
    choices([["", "Choose…"], ...names.filter((name) => name !== m).map((name) => [name])]),
  );
  $("other").value = other;
  $("match").value = match;
  $("caption").textContent = m;
  $("other-caption").textContent = other;
  $("beside").hidden = !active;
  $("caption").hidden = !active;
  abandon(box);
  figure.clear();
  latest(active ? call(route(other, "/skeleton", { whole: areWhole(study) })) : null).then(
    (skeleton) => skeleton && figure.draw(skeleton),
    () => {},
  );
  if (view.isDerived(now))
    return put(
      box,
      quiet(
        "Only stored metaplexes are compared. Save this one first, or ",
        button("go back to the stored one", () => view.change(view.AS_STORED), { class: "link" }),
        ".",
      ),
    );
  if (!active)
    return put(
      box,
      names.length < 2 &&
        quiet("Add another network, or save a changed copy of this one, to compare it with."),
    );

  const path = route(m, "/comparison");
  const asked = { other, match, dim: 0 };
  const found = await runJob(box, path, { json: { ...asked, limit: PAGE } }, (error) =>
    put(box, problem(error)),
  );
  if (!found) return;
  const counts = ["before", "after", "kept", "gained", "lost"];
  const heads = [m, other, "In both", "Gained", "Lost"];
  const columns = [
    textColumn("Simplices", ({ dim }) => plural(dim)),
    ...counts.map((key, at) => countColumn(heads[at], (row) => row[key])),
  ];
  const fetch = (page) => call(path, { method: "POST", json: { ...asked, ...page } });
  put(
    box,
    element(
      "p",
      {},
      element("b", {}, percent(found.weight_moved)),
      " of the weight ends in other simplices.",
    ),
    table("comparison", columns, found.dimensions),
    changedGroups(found, fetch, [`Only in ${other}`, `Only in ${m}`], ["gained"]),
  );
}

for (const id of ["other", "match"])
  $(id).onchange = () => view.change({ [id]: $(id).value }, true);
