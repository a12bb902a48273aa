"""The options are declared once, and reach help, completion and type checkers."""

import ast
import inspect
import os
import pickle
import pydoc
import re
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import jedi
import pytest

import metaplex
from metaplex.options import BuildOptions, ReadOptions, names
from metaplex.runtime import parallel
from scripts import generate_keywords
from tests.support.graphs import PAW_EDGES, PAW_WEIGHTS, counts

APP = Path(metaplex.__file__).parents[1]
EVENTS = [list("abc"), list("abc"), list("ab"), list("cd")]


def test_the_generated_keywords_are_up_to_date():
    written = ast.parse(generate_keywords.TARGET.read_text("utf-8"))
    wanted = ast.parse(generate_keywords.source())
    assert ast.dump(written) == ast.dump(wanted), "Run `python -m scripts.generate_keywords`."


def test_help_describes_every_option_of_build():
    text = " ".join(pydoc.render_doc(metaplex.build, renderer=pydoc.plaintext).split())
    for option in fields(BuildOptions) + fields(ReadOptions):
        assert f" {option.name} : " in text
        assert option.metadata["schema"]["description"] in text
    assert "theta_factor : float, default 1.0 " in text
    assert "**options" not in text


def test_signatures_list_the_options_that_apply():
    m = metaplex.build(PAW_EDGES, PAW_WEIGHTS)
    build, imports, derive = (
        inspect.signature(each).parameters
        for each in (metaplex.build, metaplex.from_neo4j, m.derive)
    )
    assert list(build)[5:] == names(BuildOptions) + names(ReadOptions)
    assert (build["rule"].default, repr(derive["rule"].default)) == ("mean", "<unchanged>")
    assert ("project" in imports, "sheet" in imports) == (True, False)
    assert ("min_count" in derive, "project" in derive, "self" in derive) == (True, False, False)


@pytest.mark.thorough
@pytest.mark.parametrize("call", ["metaplex.build(", "metaplex.from_neo4j(", "m.derive("])
def test_jedi_completes_the_options_in_an_editor_and_in_a_notebook(call, tmp_path, monkeypatch):
    monkeypatch.setattr(jedi.settings, "cache_directory", str(tmp_path))
    project = jedi.Project(tmp_path, added_sys_path=[APP])
    source = f"import metaplex\nm = metaplex.build()\n{call}theta_"
    editor = jedi.Script(source, project=project, environment=jedi.InterpreterEnvironment())
    in_editor = [completion.name for completion in editor.complete()]
    names_in_use = {"metaplex": metaplex, "m": metaplex.build(PAW_EDGES)}
    notebook = jedi.Interpreter(f"{call}theta_", [names_in_use])
    assert in_editor == [completion.name for completion in notebook.complete()] == ["theta_factor="]


PROGRAM = """\
from pathlib import Path
import metaplex
from metaplex.runtime import parallel
m = metaplex.build(Path("a.csv"), {7: 1.5}, rule="counts", max_dim=2, weight=3, event=["a", "b"])
metaplex.build([(1, 2)], rule=lambda faces, theta: faces.sum(axis=1) > theta, missing_weight="drop")
metaplex.build("b.csv", **m.options)
m.derive(remove_vertices=7, weights={7: 2}, min_count=2).compare(m).weight_moved + 1
m.explain([1, 2])["reason"].upper(), m.walk(1, 2)["steps"][0]["from"]["labels"]
m.original_ids([7, 8])["7"] + 1
metaplex.from_neo4j("A", "B", id="name", project="source")
metaplex.build("a.csv", theta_facter=2)  # call-arg
metaplex.build("a.csv", max_dim="2")  # arg-type
metaplex.build("a.csv", rule="count")  # arg-type
metaplex.from_neo4j("A", "B", sheet="1")  # call-arg
m.derive(project="source")  # call-arg
m.derive(theta_factor="high")  # arg-type
m.explain([1, 2])["raeson"]  # typeddict-item
m.save("name", driver="bolt://localhost")  # arg-type
"""


@pytest.mark.slow
def test_mypy_flags_wrong_options_and_nothing_else(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "program.py").write_text(PROGRAM)
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--follow-imports=silent", "program.py"],
        cwd=tmp_path,
        env=os.environ | {"MYPYPATH": str(APP), "PYTHONPATH": ""},
        capture_output=True,
        text=True,
    )
    found = re.findall(r"^program.py:(\d+): error: .*\[([\w-]+)\]$", done.stdout, re.M)
    lines = enumerate(PROGRAM.splitlines(), 1)
    wanted = [(str(number), line.partition("# ")[2]) for number, line in lines if "# " in line]
    assert found == wanted, done.stdout + done.stderr


def test_a_misspelt_option_gets_the_right_name():
    for call in (metaplex.build, metaplex.build(PAW_EDGES).derive):
        with pytest.raises(metaplex.InputError, match="no option 'theta_facter'. Try theta_factor"):
            call(theta_facter=2)


def heaviest_face(faces, theta):
    return faces.max(axis=1) > theta / 3


@pytest.mark.parametrize(
    ("edges", "options", "in_repr"),
    [
        (PAW_EDGES, dict(theta_factor=0.5), "by the rule 'mean'"),
        (PAW_EDGES, dict(rule=heaviest_face), "by a custom rule"),
        (EVENTS, dict(rule="observed", min_count=2), "by the rule 'observed'"),
        (EVENTS, dict(rule="counts", project="source"), "by the rule 'counts'"),
        (EVENTS, dict(max_dim=1), "as given"),
    ],
)
def test_a_metaplex_tells_how_it_was_built(edges, options, in_repr):
    m = metaplex.build(edges, **options)
    assert m.options.items() >= (options | {"contribution": "equal"}).items()
    assert repr(m).splitlines()[0].endswith(f", {in_repr}>")
    assert in_repr in m._repr_html_()
    again = metaplex.build(edges, **m.options)
    assert (again.options, counts(again)) == (m.options, counts(m))


def test_options_are_a_copy_without_those_of_other_rules():
    m = metaplex.build(EVENTS, rule="observed")
    m.options["min_count"] = 5
    assert (m.options["min_count"], "theta_factor" in m.options) == (1, False)
    assert m.derive(rule="all").options["theta_factor"] == 1


def test_a_released_pickle_has_the_options_that_came_later():
    m = pickle.loads((Path(__file__).parents[1] / "released" / "gaps.pickle").read_bytes())
    assert (m.options["rule"], m.options["strictness"]) == ("counts", 0)


def test_a_comparison_can_be_pickled():
    m = metaplex.build(PAW_EDGES, PAW_WEIGHTS)
    pickled = pickle.dumps(m.compare(m.derive(theta_factor=2)), protocol=0)
    assert b"metaplex.library\nComparison" in pickled
    assert pickle.loads(pickled).weight_moved == pytest.approx(12 / 14)


@pytest.mark.parametrize("threads", [1, 5])
def test_a_build_runs_on_the_threads_that_the_settings_name(monkeypatch, threads):
    monkeypatch.setenv("METAPLEX_THREADS", str(threads))
    seen = []

    def edges():
        seen.append(parallel.thread_count())
        yield ("a", "b")

    metaplex.build(edges())
    assert seen == [threads]
