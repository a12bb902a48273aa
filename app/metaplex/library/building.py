"""Build a `Metaplex` from files, from Python objects, or from the user's own graph in Neo4j."""

from __future__ import annotations

from typing import Unpack

from metaplex.library.computing import computing
from metaplex.library.keywords import BuildKeywords, ImportKeywords, build_keywords, import_keywords
from metaplex.library.model import Metaplex
from metaplex.library.signatures import BUILD_OPTIONS, READ_OPTIONS, lists_options
from metaplex.library.target import Neo4jTarget
from metaplex.library.types import Driver, GroupsInput, NetworkInput, PropertyName, TableInput
from metaplex.options import BuildOptions, parse
from metaplex.reading.inputs import Inputs
from metaplex.results.building import build_complex
from metaplex.runtime.checking import checked
from metaplex.settings import load_settings


@lists_options(BUILD_OPTIONS + READ_OPTIONS)
@checked
def build(
    edges: NetworkInput | None = None,
    vertices: TableInput | None = None,
    *,
    members: TableInput | None = None,
    simplices: GroupsInput | None = None,
    fractions: TableInput | None = None,
    **options: Unpack[BuildKeywords],
) -> Metaplex:
    """Read a network, and find the groups of vertices that act together in it.

    Groups are built one size at a time. A set is a *candidate* if all its *faces*, the sets with
    one vertex fewer, are in. A rule then admits it or not. Choose the rule by the data you have:

    - A weight for each vertex, such as biomass: the default, `rule="mean"`, which is the paper's.
      It shows where the weight gathers, and is no evidence that a group ever met.
    - How often each pair met: `rule="counts"` proves that some groups met, and gives
      probabilities for the rest.
    - The events (hyperedges) themselves, such as each paper's authors: `rule="observed"` counts
      each group exactly.

    Under any rule, each vertex splits its weight among its edges, each edge among its admitted
    triangles, and so on. The paper's rule admits a candidate of k vertices if

        the sum of its k faces' weights > theta
        theta = theta_factor * k * the mean weight of all simplices of k - 1 vertices

    `rule` may also be your own function. It gets an array of face weights, with a row for each of
    some candidates, and theta. It returns a boolean for each row.

    Parameters
    ----------
    edges : path, DataFrame, list, array or graph, optional
        The network: a file, a table of edges, a list of `(u, v)` or `(u, v, link_weight)`, a dense
        or sparse matrix, or a graph of NetworkX, igraph or XGI. It may also be events: a table, a
        bibliography or a list of lists. A file's format and columns are recognised, and an error
        asks for an option where they are ambiguous. Edges are undirected.
    vertices : path, DataFrame or mapping, optional
        The vertices' positive weights: a table of ids, weights and perhaps labels, or a mapping
        from id to weight. For the rule `counts`, a weight is the vertex's number of events. By
        default they come from the network itself, and if it has none, each is 1.
    members : path, DataFrame or mapping, optional
        What the vertices consist of: a table of vertex, member and weight, or a mapping such as
        `{"perch": {"adults": 4, "young": 2}}`. A vertex then weighs the sum of its members.
    simplices : path, list of lists or xgi.Hypergraph, optional
        In place of `edges`: groups to take as they are, with all their faces. For the rule
        `observed`, they are the events.
    fractions : path or list, optional
        Your own split of some faces' weights, as `(face, simplex, fraction)`. A face's fractions
        must be positive, cover the simplices of the next dimension that contain it, and add up
        to 1.
    **options
        How to build, such as `rule` and `max_dim`, and how to read, such as `weight`.

    Returns
    -------
    Metaplex
        Start with its `groups`, and read its `notices` for what was dropped or assumed.

    Raises
    ------
    InputError
        If the data or an option is wrong, or the data can be read in more than one way.
    LimitError
        If the result would have more than `max_simplices` simplices, or not fit in memory.

    Examples
    --------
    From weights. The edges get 5, 4, 3 and 2, so theta is 3 * 14 / 4 = 10.5, and abc has 12.

    >>> import metaplex
    >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
    >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
    >>> m.groups()[["vertices", "weight"]]
        vertices  weight
    0  (a, b, c)    12.0

    From counts. c has two papers, two with a and two with b, so both had all three.

    >>> pairs = [("a", "b", 3), ("a", "c", 2), ("b", "c", 2)]
    >>> m = metaplex.build(pairs, {"a": 4, "b": 3, "c": 2}, rule="counts")
    >>> m.groups()[["vertices", "at_least", "at_most", "probability"]]
        vertices  at_least  at_most  probability
    0  (a, b, c)         2        2          1.0

    From events.

    >>> baskets = [["bun", "jam", "tea"], ["bun", "egg", "jam", "tea"], ["egg", "ham"]]
    >>> m = metaplex.build(baskets, rule="observed", min_count=2)
    >>> m.groups()[["vertices", "count"]]
              vertices  count
    0  (bun, jam, tea)      2
    """
    settings = load_settings()
    with computing(settings):
        inputs = Inputs(edges, vertices, members, simplices, fractions)
        return Metaplex(build_complex(inputs, build_keywords(**options), settings), settings)


@lists_options(BUILD_OPTIONS)
@checked
def from_neo4j(
    node_label: str,
    relationship_type: str,
    *,
    via: str | None = None,
    id: PropertyName = "id",
    label: PropertyName | None = None,
    weight: PropertyName | None = None,
    link_weight: PropertyName | None = None,
    driver: Driver | None = None,
    database: str | None = None,
    **options: Unpack[ImportKeywords],
) -> Metaplex:
    """Build a metaplex from your own graph in Neo4j, which is only read.

    Parameters
    ----------
    node_label : str
        The label of the nodes that become the vertices.
    relationship_type : str
        The type of the relationships that become the edges. Their direction is ignored.
    via : str, optional
        The label of event nodes, such as papers. The relationships then join vertices to events,
        and two vertices are linked by the events that they share. This suits `rule="observed"`.
    id : str, default "id"
        The node property that holds a vertex's id.
    label : str, optional
        The node property that holds a vertex's label, which is shown beside its id.
    weight : str, optional
        The node property that holds a vertex's weight.
    link_weight : str, optional
        The relationship property that holds an edge's own weight, such as a count.
    driver : neo4j.Driver, optional
        Your own connection, which stays open. By default, the Neo4j is chosen as in `stored`.
    database : str, optional
        The database, if it is not the usual one.
    **options
        How to build, such as `rule` and `max_dim`, as in `build`.

    Returns
    -------
    Metaplex
        Its `annotate` writes a centrality back onto your nodes, and its `save` stores it beside
        them.

    Examples
    --------
    >>> import os
    >>> import metaplex
    >>> import neo4j
    >>> auth = ("neo4j", os.environ["NEO4J_PASSWORD"])
    >>> driver = neo4j.GraphDatabase.driver(os.environ["NEO4J_URI"], auth=auth)
    >>> _ = driver.execute_query(
    ...     "MERGE (paper:ExamplePaper {title: 'Moss'}) WITH paper UNWIND $names AS name "
    ...     "MERGE (:ExampleAuthor {name: name})-[:WROTE]->(paper)",
    ...     names=["Ann", "Bo", "Cy"],
    ... )
    >>> m = metaplex.from_neo4j(
    ...     "ExampleAuthor", "WROTE", via="ExamplePaper", id="name", rule="observed", driver=driver
    ... )
    >>> m.groups()[["vertices", "count"]]
            vertices  count
    0  (Ann, Bo, Cy)      1
    >>> driver.close()
    """
    from metaplex.services.importing import Pattern, read_graph

    target = Neo4jTarget(driver, database)
    pattern = Pattern(node_label, relationship_type, via)
    properties = {"id": id, "label": label, "weight": weight, "link_weight": link_weight}
    given = import_keywords(**options) | properties
    with target.open_catalogue() as catalogue:
        settings = catalogue.settings
        limits = parse(BuildOptions, {"max_simplices": given.get("max_simplices")})
        max_simplices = limits.max_simplices or settings.metaplex_max_simplices
        inputs, build_options = read_graph(catalogue.database, pattern, given, max_simplices)
        return Metaplex(build_complex(inputs, build_options, settings), settings, target)
