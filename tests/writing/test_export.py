import csv
import io
import json

import igraph
import jsonschema
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xgi

import metaplex
from metaplex.registry import EXPORT_FORMATS
from metaplex.writing.spreadsheet import to_csv
from tests.support.commands import command
from tests.support.graphs import (
    BOWTIE,
    BOWTIE_EDGES,
    BOWTIE_WEIGHTS,
    PAW,
    PAW_EDGES,
    PAW_WEIGHTS,
    clustered,
    codes,
    counts,
)
from tests.support.running import path_of, problem

FORMATS = list(EXPORT_FORMATS)
AWKWARD_IDS = ["=1+1", "a,\"b'<&>", "NA", "007"]
KINDS = {
    "rich": lambda: metaplex.build(
        [
            (AWKWARD_IDS[u], AWKWARD_IDS[v], 1 + u)
            for u, v in ((0, 1), (1, 2), (0, 2), (2, 3), (3, 3))
        ],
        [
            {"id": id_, "label": f"@{id_}\nx", "members": {"p": 0.1 + index, "q": 1 / 3}}
            for index, id_ in enumerate(AWKWARD_IDS)
        ],
        fractions=[(AWKWARD_IDS[0], AWKWARD_IDS[:2], 0.3), (AWKWARD_IDS[0], AWKWARD_IDS[::2], 0.7)],
        contribution="proportional",
        rule="harmonic",
        theta_factor=0.25,
    ),
    "given": lambda: metaplex.build(simplices=[list("abcd"), list("de"), list("ea"), ["z"]]),
    "inferred": lambda: metaplex.build(*clustered(60)),
    "isolated": lambda: metaplex.build([], {"a": 2}),
}


@pytest.fixture(scope="module")
def paw():
    return metaplex.build(PAW_EDGES, PAW_WEIGHTS)


@pytest.mark.parametrize("format_", FORMATS)
@pytest.mark.parametrize("kind", KINDS)
def test_an_export_is_imported_whole(tmp_path, kind, format_):
    first = KINDS[kind]()
    first.export(tmp_path / f"m.{format_}")
    again = metaplex.build(tmp_path / f"m.{format_}")
    assert again.simplices().equals(first.simplices())
    assert again.summary().equals(first.summary())
    assert again.graph_degrees().equals(first.graph_degrees())
    assert again.notices == first.notices
    (vertex,) = first.simplices(0).vertices[0]
    assert again.members(vertex).equals(first.members(vertex))


def test_what_a_custom_rule_admitted_is_imported_as_a_given_complex(tmp_path):
    metaplex.build(
        BOWTIE_EDGES, BOWTIE_WEIGHTS, rule=lambda w, theta: w.sum(axis=1) < theta
    ).export(tmp_path / "m.hif")
    assert metaplex.build(tmp_path / "m.hif").simplices(2).vertices.tolist() == [("m", "x", "y")]


def test_importing_with_other_options_gives_a_notice(paw, tmp_path):
    paw.export(tmp_path / "m.hif")
    assert "rebuilt" in codes(metaplex.build(tmp_path / "m.hif", theta_factor=2))


def test_other_tools_load_the_files(paw, tmp_path):
    for format_ in FORMATS:
        paw.export(tmp_path / f"m.{format_}")
    loaded = xgi.read_hif(tmp_path / "m.hif")
    assert isinstance(loaded, xgi.SimplicialComplex)
    weights = {
        frozenset(loaded.edges.members(edge)): loaded.edges[edge]["weight"] for edge in loaded.edges
    }
    assert (len(weights), weights[frozenset("abc")], loaded.nodes["a"]["weight"]) == (9, 12, 6)
    assert nx.read_graphml(tmp_path / "m.graphml").edges["c", "d"] == {
        "weight": 2,
        "upper_degree": 0,
        "facet": True,
    }
    assert igraph.Graph.Read_GraphML(str(tmp_path / "m.graphml")).vs["weight"] == [6, 4, 3, 1]
    for read, format_ in (
        (pd.read_csv, "csv"),
        (pd.read_parquet, "parquet"),
        (pd.read_json, "json"),
    ):
        assert read(tmp_path / f"m.{format_}").weight.tolist() == [6, 4, 3, 1, 5, 4, 3, 2, 12]


def test_hif_meets_its_schema(data, tmp_path):
    KINDS["rich"]().export(tmp_path / "m.hif.json")
    exported = json.loads((tmp_path / "m.hif.json").read_text())
    schema = json.loads((data / "hif/hif_schema.json").read_text())
    jsonschema.validate(exported, schema)


def test_objects_give_betti_numbers_and_laplacians():
    bowtie = metaplex.build(BOWTIE_EDGES, BOWTIE_WEIGHTS)  # One triangle is filled, one is a hole.
    tree = bowtie.to_gudhi()
    tree.compute_persistence()
    assert tree.betti_numbers() == [1, 1]
    converted = bowtie.to_xgi()
    assert sorted(converted.edges.attrs("weight").aslist()) == [1.5, 2.5, 3, 5, 8, 9, 22]
    assert np.linalg.matrix_rank(xgi.hodge_laplacian(converted, order=1)) == 6 - 1
    assert bowtie.to_networkx().edges["a", "b"]["weight"] == 9


def test_formulas_stay_text():
    table = pd.DataFrame({"id": ["=1+1", "@x", "-2", "plain"], "ids": [("=a",)] * 4, "value": -1.0})
    rows = list(csv.reader(io.StringIO(to_csv(table))))[1:]
    assert [row[0] for row in rows] == ["'=1+1", "'@x", "'-2", "plain"]
    assert rows[0][1:] == ['["=a"]', "-1.0"]


@pytest.mark.parametrize("format_", FORMATS)
def test_rest_exports_what_it_takes_back(api, write, format_):
    api.create("out", BOWTIE, options={"theta_factor": 0.25})
    reply = api.http.get(path_of("out", "/export"), params={"format": format_})
    assert "attachment" in reply.headers["content-disposition"]
    back = api.ok(api.upload("back", {"edges": write(reply.content, "download")}))
    assert (counts(back), back["options"]["theta_factor"]) == ([5, 6, 2], 0.25)


def test_the_commands_export_and_load(api, neo4j, write, tmp_path):
    assert command("export", write(json.dumps(PAW)), "-o", tmp_path / "paw.parquet").returncode == 0
    done = command(
        "load", tmp_path / "paw.parquet", "--name", "loaded", connection=neo4j.connection
    )
    assert done.returncode == 0, done.stderr
    ranking = api.http.get(path_of("loaded", "/export?format=csv&measure=degree")).text
    assert pd.read_csv(io.StringIO(ranking)).value.tolist() == [108, 96, 84]


def test_a_graph_in_neo4j_is_read_and_left_as_it_was(api, cypher, neo4j, monkeypatch):
    names = {
        "node_label": "Sp`) DETACH DELETE n //",
        "relationship_type": "EATS' OR 1=1",
        "id": "k`ey",
        "weight": "m ss",
    }
    cypher(
        """FOREACH (v IN $vertices | CREATE (:`Sp``) DETACH DELETE n //`:Marked {`k``ey`: v.id, `m ss`: v.weight}))
           CREATE (:Other:Marked {`k``ey`: 'z'})
           WITH 1 AS _ UNWIND $edges + [['a', 'z']] AS e
           MATCH (a:Marked {`k``ey`: e[0]}), (b:Marked {`k``ey`: e[1]}) CREATE (a)-[:`EATS' OR 1=1`]->(b)""",
        **PAW,
    )
    state = (
        "MATCH (n:Marked) RETURN labels(n), properties(n), COUNT { (n)--() } ORDER BY elementId(n)"
    )
    before = cypher(state)
    summary = api.ok(api.post("/v1/imports", names | {"name": "imported"}))
    assert (counts(summary), summary["total_weight"], summary["input"]["weight"]) == (
        [4, 4, 1],
        14,
        "m ss",
    )
    assert [notice["code"] for notice in summary["notices"]] == ["outside_edges"]
    for change, cause in (
        ({"id": "nope"}, "missing on 4"),
        ({"weight": "nope"}, "'nope'"),
        ({"node_label": "Vertex"}, "empty"),
    ):
        assert (
            cause
            in problem(api.post("/v1/imports", names | {"name": "no"} | change), 422)["detail"]
        )
    labels, options = (
        list(names.values())[:2],
        ["--id", "k`ey", "--name", "by command", "--rule", "all"],
    )
    assert command("import", *labels, *options, connection=neo4j.connection).returncode == 0
    assert counts(api.get("by command")) == [4, 4, 1]
    monkeypatch.setenv("NEO4J_URI", neo4j.connection.uri)
    monkeypatch.setenv("NEO4J_PASSWORD", neo4j.connection.password)
    assert metaplex.from_neo4j(**names).total_weight == 14
    assert cypher(state) == before


def test_a_failed_export_leaves_the_file_that_was_there(tmp_path):
    path = tmp_path / "paw.graphml"
    metaplex.build(PAW_EDGES).export(path)
    before = path.read_bytes()
    with pytest.raises(metaplex.InputError, match="control character"):
        metaplex.build([("a", "b\x01c")]).export(path)
    assert (path.read_bytes(), [*tmp_path.iterdir()]) == (before, [path])


@pytest.mark.parametrize("format_", FORMATS)
def test_a_truncated_export_is_refused_wherever_it_ends(tmp_path, format_):
    path = tmp_path / f"paw.{format_}"
    metaplex.build([(*edge, 1.25) for edge in PAW_EDGES], PAW_WEIGHTS).export(path)
    whole = path.read_bytes().rstrip()
    lines = [index + 1 for index, byte in enumerate(whole) if byte == ord("\n")][1:]
    for size in {*lines, *range(200, len(whole), 37), *range(len(whole) - 15, len(whole))}:
        path.write_bytes(whole[:size])
        with pytest.raises(metaplex.InputError):
            metaplex.build(path)


def test_rows_removed_on_purpose_are_not_a_truncation(tmp_path):
    path = tmp_path / "paw.csv"
    metaplex.build(PAW_EDGES, PAW_WEIGHTS).export(path)
    rows = path.read_text().splitlines(keepends=True)
    path.write_text("".join(rows[:5] + rows[6:-1] + [rows[-1].replace("end", "")]))
    assert counts(metaplex.build(path)) == [4, 3]
    path.write_text("".join(rows[:-2]))
    with pytest.raises(metaplex.InputError, match="cut short, after 7 of its 9 rows.*write `end`"):
        metaplex.build(path)
    path.write_text("".join(rows[:-2]).rstrip() + "end")
    assert counts(metaplex.build(path)) == [4, 3]
