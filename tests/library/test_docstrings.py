"""Every public name has a docstring that matches its signature and its result, and runs."""

import doctest
import inspect
import pydoc
import re
from dataclasses import fields
from typing import get_type_hints

import pandas as pd
import pytest

import metaplex
from metaplex.library import types
from tests.support.commands import set_variables
from tests.support.graphs import PAW_EDGES, PAW_WEIGHTS

MEMBERS = {name: member for name, member in inspect.getmembers(metaplex.Metaplex) if name[0] != "_"}
PUBLIC = {name: getattr(metaplex, name) for name in metaplex.__all__} | MEMBERS
FUNCTIONS = {
    name: member.fget if isinstance(member, property) else member
    for name, member in PUBLIC.items()
    if not inspect.isclass(member)
}
USE_NEO4J = [name for name in PUBLIC if re.search(r"\.save\(|neo4j\.Graph", PUBLIC[name].__doc__)]


def section(documented, title):
    found = re.search(
        rf"^{title}\n-+\n(.*?)(?=^\w+\n-+\n|\Z)", inspect.getdoc(documented), re.S | re.M
    )
    return found[1] if found else ""


def entries(documented, title):
    """The names in a section that have a type and a description."""
    return re.findall(r"^(\S+) : .+\n    \S", section(documented, title), re.M)


def run_examples(documented):
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(documented), {}, "example", None, 0)
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE)
    failed, attempted = runner.run(test, out=report.append)
    assert attempted > 1
    assert not failed, "".join(report)


@pytest.mark.parametrize("name", [name for name in PUBLIC if name not in USE_NEO4J])
def test_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(PUBLIC[name])


@pytest.mark.parametrize("name", USE_NEO4J)
def test_examples_run_on_neo4j(name, neo4j, monkeypatch):
    set_variables(monkeypatch, neo4j.connection)
    run_examples(PUBLIC[name])


def test_the_package_s_example_runs():
    run_examples(metaplex)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_exactly_the_parameters_are_documented_with_their_defaults(name):
    function = FUNCTIONS[name]
    signature = inspect.signature(function)
    parameters = [each for each in signature.parameters.values() if each.name != "self"]
    assert entries(function, "Parameters") == [each.name for each in parameters]
    documented = re.findall(r"^(\w+) : .*, default (.*)", section(function, "Parameters"), re.M)
    assert {key: text.replace('"', "'") for key, text in documented} == {
        each.name: repr(each.default)
        for each in parameters
        if isinstance(each.default, str | int | float)
    }
    assert bool(section(function, "Returns")) == (signature.return_annotation != "None")


def test_classes_document_their_parameters_and_attributes():
    parameters = inspect.signature(metaplex.MetaplexError).parameters
    assert entries(metaplex.MetaplexError, "Parameters") == list(parameters)
    assert entries(metaplex.Comparison, "Attributes") == [
        f.name for f in fields(metaplex.Comparison)
    ]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_signatures_have_real_types(name):
    assert not re.search(r"\bAny\b", str(inspect.signature(FUNCTIONS[name])))
    assert "return" in get_type_hints(FUNCTIONS[name])


def test_help_shows_every_method_and_the_class_names_each():
    text = pydoc.render_doc(metaplex.Metaplex, renderer=pydoc.plaintext)
    assert [name for name in MEMBERS if MEMBERS[name].__doc__.splitlines()[0] not in text] == []
    methods = [name for name in MEMBERS if callable(MEMBERS[name])]
    assert [name for name in methods if f"`{name}`" not in metaplex.Metaplex.__doc__] == []


@pytest.fixture(scope="module")
def by_rule():
    events = [list("abc"), list("abc"), list("ab"), list("cd")]
    built = {
        rule: metaplex.build(events, rule=rule, project="source") for rule in ("counts", "observed")
    }
    return built | {"mean": metaplex.build(PAW_EDGES, PAW_WEIGHTS)}


def undocumented(result, text):
    """The columns or keys of a result, at any depth, that a text does not name."""
    if isinstance(result, pd.DataFrame):
        return [key for key in [*result, *result.attrs] if not re.search(f'[`"]{key}[`"]', text)]
    if isinstance(result, dict):
        own = [key for key in result if f"`{key}`" not in text]
        return own + undocumented(list(result.values()), text)
    if isinstance(result, list):
        return [key for item in result for key in undocumented(item, text)]
    return []


@pytest.mark.parametrize(
    ("name", "rules", "arguments"),
    [
        ("summary", "mean", {}),
        ("groups", "mean counts observed", {}),
        ("groups", "counts observed", dict(whole=True)),
        ("events", "counts", dict(estimated=True)),
        ("simplices", "mean", {}),
        ("explain", "mean counts observed", dict(vertices=list("abc"))),
        ("explain", "mean", dict(vertices=list("ab"))),
        ("cliques", "mean", {}),
        ("members", "mean", dict(vertex="a")),
        ("destinations", "mean", dict(simplex="a")),
        ("origins", "mean", dict(simplex=list("ab"))),
        ("conservation", "mean", {}),
        ("centrality", "mean", dict(measure="harmonic", sample=2)),
        ("components", "mean", {}),
        ("farness", "mean", {}),
        ("walk", "mean", dict(start="a", end="d")),
        ("graph_degrees", "mean", {}),
        ("evaluate", "mean", dict(groups=[list("abc")])),
        ("sweep", "mean counts observed", dict(groups=[list("abc")])),
        ("robustness", "mean", dict(runs=2)),
    ],
)
def test_every_column_and_key_is_documented(by_rule, name, rules, arguments):
    for rule in rules.split():
        result = MEMBERS[name](by_rule[rule], **arguments)
        assert undocumented(result, section(MEMBERS[name], "Returns")) == []


def test_every_column_of_a_comparison_is_documented(by_rule):
    tables = list(vars(by_rule["mean"].compare(by_rule["observed"])).values())
    assert undocumented(tables, section(metaplex.Comparison, "Attributes")) == []


@pytest.mark.parametrize("rule", ["mean", "counts", "observed"])
def test_the_typed_dicts_have_the_keys_of_the_results(by_rule, rule):
    m = by_rule[rule]
    for vertices in ("a", "ab", "ad", "abc", "bcd"):
        assert m.explain(list(vertices)).keys() == types.Explanation.__required_keys__
    triangle, edge, walk = m.explain(list("abc")), m.explain(list("ab")), m.walk("a", "d")
    for result, kind in [
        (triangle["boundary"][0], types.BoundaryFace),
        (triangle["holds"][0], types.VertexShare),
        (edge["cofaces"][0], types.WeightedSimplex),
        (walk, types.Walk),
        (walk["steps"][0], types.Step),
        (walk["steps"][0]["facet"], types.NamedSimplex),
    ]:
        assert result.keys() == kind.__annotations__.keys()
