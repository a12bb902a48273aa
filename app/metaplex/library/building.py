"""Build a `Metaplex` from files, from Python objects, or from the user's own graph in Neo4j."""

from typing import Any

from metaplex.library.model import Metaplex
from metaplex.library.target import Neo4jTarget
from metaplex.options import BuildOptions, parse
from metaplex.reading.inputs import Inputs
from metaplex.results.building import build_complex
from metaplex.runtime.checking import checked
from metaplex.runtime.terminal import progress_bar
from metaplex.settings import load_settings


@checked
def build(
    edges: Any = None,
    vertices: Any = None,
    *,
    members: Any = None,
    simplices: Any = None,
    fractions: Any = None,
    **options: Any,
) -> Metaplex:
    """Spread vertex weights over a graph, and admit the groups that carry enough of it.

    `edges` is a path, a DataFrame, a list of pairs, or a networkx, igraph or XGI object.
    `vertices` is a path, a DataFrame or a mapping from id to weight. Give `simplices` in place
    of `edges` to weigh a complex as it is. `options` are those of docs/options.md; `rule` may
    also be a function from boundary weights (one row a candidate) and theta to booleans.

    >>> m = build([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")], dict(a=6, b=4, c=3, d=1))
    >>> m.simplices(dim=2)[["vertices", "weight"]]
        vertices  weight
    0  (a, b, c)    12.0
    """
    settings = load_settings()
    with progress_bar():
        inputs = Inputs(edges, vertices, members, simplices, fractions)
        return Metaplex(build_complex(inputs, options, settings), settings)


@checked
def from_neo4j(
    node_label: str,
    relationship_type: str,
    *,
    via: str | None = None,
    driver: Any = None,
    database: str | None = None,
    **options: Any,
) -> Metaplex:
    """Build from your own graph in Neo4j, which is only read.

    With `via`, nodes are linked by the nodes of that label that they share, as authors are by
    papers, which suits `rule="observed"`. The options `id`, `label`, `weight` and
    `link_weight` name properties. For `driver` and `database`, see `stored`.
    """
    from metaplex.services.importing import Pattern, read_graph

    target = Neo4jTarget(driver, database)
    pattern = Pattern(node_label, relationship_type, via)
    with target.open_catalogue() as catalogue:
        settings = catalogue.settings
        limits = parse(BuildOptions, {"max_simplices": options.get("max_simplices")})
        max_simplices = limits.max_simplices or settings.metaplex_max_simplices
        inputs, build_options = read_graph(catalogue.database, pattern, options, max_simplices)
        return Metaplex(build_complex(inputs, build_options, settings), settings, target)
