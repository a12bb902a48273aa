"""Commands that query a file. None needs a database."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from metaplex.cli.arguments import (
    Alpha,
    BuildRequest,
    Dim,
    Format,
    Limit,
    MaxExpected,
    MaxQValue,
    Seed,
    Sort,
    Whole,
    takes_file,
)
from metaplex.cli.help import section
from metaplex.options import ExportFormat, Measure, Order

if TYPE_CHECKING:
    from metaplex.core.complex import Complex

app = typer.Typer()
command = section(app, "Find groups in a file")
Ids = Annotated[
    list[str], typer.Argument(metavar="VERTEX...", help="The vertices' ids, not their labels.")
]


@command(example="summary edges.csv --vertices vertices.csv")
@takes_file
def summary(request: BuildRequest, style: Format = "table") -> None:
    """Count the simplices and facets of each dimension, with their weights.

    A simplex is a vertex (dimension 0), an edge (1) or an admitted set (2 and up). A facet lies
    in no larger simplex. The last line says which columns were read.
    """
    from metaplex.cli.printing import show_summary
    from metaplex.core.summary import summarise

    show_summary({"name": request.name, **summarise(request.build())}, style)


@command(example="groups edges.csv --vertices vertices.csv --rule counts --whole")
@takes_file
def groups(
    request: BuildRequest,
    whole: Whole = False,
    seed: Seed = 0,
    sort: Sort = None,
    max_q_value: MaxQValue = None,
    max_expected: MaxExpected = None,
    limit: Limit = None,
    style: Format = "table",
) -> None:
    """List the groups of three or more that lie in no larger group, best first.

    Choose --rule by your data: the default for vertex weights, counts for how often each pair met,
    and observed for the events themselves, such as each paper's authors.
    """
    from metaplex.cli.printing import notify, show_page
    from metaplex.results.assumptions import assumptions_of
    from metaplex.results.groups import groups
    from metaplex.results.selection import Selection

    complex_ = request.build_without_faces() if whole else request.build()
    if not whole and complex_.dim == complex_.options.max_dim:
        notify([f"A group of more than {complex_.dim + 1} shows only as its parts. See --whole."])
    selection = Selection(sort, max_q_value, max_expected)
    frame, total = groups(complex_, limit, whole=whole, seed=seed, selection=selection)
    has_totals = all(notice.code != "missing_totals" for notice in complex_.notices)
    if has_totals and "at_least" in frame and (frame["at_least"] == 0).any():
        notify(["An unproved group may hold smaller, proved ones. See --min-probability 1."])
    show_page(frame, total, style, assumptions=assumptions_of(complex_, {"notices": []}))


@command(example="events edges.csv --vertices vertices.csv --estimated")
@takes_file
def events(
    request: BuildRequest,
    estimated: Annotated[
        bool,
        typer.Option("--estimated", help="Add a best estimate of the events that are not proved."),
    ] = False,
    seed: Seed = 0,
    limit: Limit = None,
    style: Format = "table",
) -> None:
    """List the events that the file holds, or that its counts prove.

    An event (a hyperedge) is the full set of vertices that acted together once, such as a paper's
    authors. The largest come first.
    """
    from metaplex.cli.printing import notify, show_page
    from metaplex.results.groups import events

    complex_ = _built_for_events(request)
    frame, total = events(complex_, limit, estimated=estimated, seed=seed)
    if not total and not estimated:
        notify(["The counts prove no whole event. --estimated lists the most probable ones."])
    show_page(frame, total, style)


def _built_for_events(request: BuildRequest) -> "Complex":
    """With no rule, the counts prove the events, unless the input is a list of them anyway."""
    from metaplex.cli.printing import notify
    from metaplex.options import BuildOptions
    from metaplex.rules.construction import construct

    rule = request.options["rule"]
    complex_ = request.build_quietly(rule=rule or "counts", max_dim=1)
    network = complex_.network
    if network.events is not None and not rule and not request.options["project"]:
        limit = complex_.options.max_simplices
        complex_ = construct(network, BuildOptions(rule="observed", max_dim=1, max_simplices=limit))
    about_simplices = ("rebuilt", "max_dim", "stopped")
    notify(notice.message for notice in complex_.notices if notice.code not in about_simplices)
    return complex_


@command(example="centrality edges.csv --vertices vertices.csv --measure harmonic --dim 0")
@takes_file
def centrality(
    request: BuildRequest,
    measure: Annotated[Measure, typer.Option(help="The centrality.")],
    dim: Dim = 1,
    alpha: Alpha = 1.0,
    limit: Limit = None,
    order: Annotated[Order, typer.Option(help="desc puts the most central first.")] = "desc",
    sample: Annotated[
        int | None,
        typer.Option(help="Estimate from this many sampled simplices, which is quicker."),
    ] = None,
    seed: Seed = 0,
    style: Format = "table",
) -> None:
    """Rank the vertices, the edges or the larger simplices by a centrality.

    Two simplices are neighbours if a larger one contains both. Facets, which lie in no larger
    simplex, are not ranked: `metaplex groups` orders those.
    """
    from metaplex.centrality.ranking import CentralityQuery, Scorer
    from metaplex.cli.printing import notify, show
    from metaplex.results import tables

    query = CentralityQuery(measure, dim, alpha, sample, seed)
    complex_ = request.build()
    ranking = Scorer(complex_).ranking(query)
    total = len(ranking.rows)
    if not total:
        notify([f"Every simplex of dimension {dim} is a facet, and facets are not ranked."])
    frame = tables.ranked(complex_, query, ranking, tables.window(total, order, limit))
    items = tables.records(frame) if style == "json" else []
    show(frame, style, tables.ranked_page(query, items, total, limit or total, 0))


@command(example="simplices edges.csv --vertices vertices.csv --dim 2")
@takes_file
def simplices(
    request: BuildRequest,
    dim: Annotated[
        int | None,
        typer.Option(help="Only this dimension: 0 for vertices, 1 for edges, and so on."),
    ] = None,
    facet: Annotated[
        bool | None,
        typer.Option(help="Only those that lie in no larger simplex, or only the others."),
    ] = None,
    vertex: Annotated[
        str | None, typer.Option(help="Only those that contain the vertex with this id.")
    ] = None,
    sort: Sort = None,
    max_q_value: MaxQValue = None,
    max_expected: MaxExpected = None,
    style: Format = "table",
) -> None:
    """List the vertices, the edges and every larger simplex, with their weights."""
    from metaplex.cli.printing import show
    from metaplex.results import tables
    from metaplex.results.selection import Selection

    selection = Selection(sort, max_q_value, max_expected)
    show(tables.simplices(request.build(), dim, facet, vertex, selection)[0], style)


@command(example="explain edges.csv a b c --vertices vertices.csv")
@takes_file
def explain(request: BuildRequest, ids: Ids, style: Format = "table") -> None:
    """Say why a set of vertices was admitted, or was not."""
    import pandas as pd

    from metaplex.cli.printing import show
    from metaplex.errors import braced
    from metaplex.rules import explanation

    result = explanation.explain(request.build(), ids)
    if style != "table":
        show(pd.DataFrame(result["boundary"]), style, result)
        return
    print(f"{braced(result['labels'])}: {result['status'].replace('_', ' ')}. {result['reason']}")
    for key, title in (("boundary", "Boundary"), ("holds", "It holds"), ("cofaces", "Cofaces")):
        if result[key]:
            print(f"\n{title}")
            show(pd.DataFrame(result[key]), style)


@command(example="destinations edges.csv c --vertices vertices.csv")
@takes_file
def destinations(
    request: BuildRequest,
    ids: Ids,
    dim: Annotated[
        int | None,
        typer.Option(help="List the simplices of this dimension that it reaches instead."),
    ] = None,
    style: Format = "table",
) -> None:
    """List the facets in which the weight of a vertex or simplex ends up."""
    from metaplex.cli.printing import show
    from metaplex.results import tables

    show(tables.destinations(request.build(), ids, dim), style)


@command(example="walk edges.csv --from a --to d")
@takes_file
def walk(
    request: BuildRequest,
    start: Annotated[
        list[str], typer.Option("--from", help="A vertex of the first simplex. Repeat it for each.")
    ],
    end: Annotated[
        list[str], typer.Option("--to", help="A vertex of the last simplex. Repeat it for each.")
    ],
    alpha: Alpha = 1.0,
    style: Format = "table",
) -> None:
    """Find a shortest walk between two simplices of the same size."""
    import pandas as pd

    from metaplex.centrality.ranking import check_alpha
    from metaplex.centrality.walk import shortest_walk
    from metaplex.cli.printing import show

    check_alpha(alpha)
    result = shortest_walk(request.build(), start, end, alpha)
    steps = [
        step | {key: step[key]["vertices"] for key in ("from", "to", "facet")}
        for step in result["steps"]
    ]
    if style == "table":
        print(result["reason"] or f"Distance {result['distance']:.10g}\n")
    show(pd.DataFrame(steps), style, result)


@command(example="degrees edges.csv --vertices vertices.csv")
@takes_file
def degrees(request: BuildRequest, style: Format = "table") -> None:
    """Compute four kinds of degree for each vertex in the plain graph.

    Each is a sum over the vertex's neighbours: of 1 (degree), of the edges' weights (strength), of
    the neighbours' weights (vertex_weighted), and of their products (fully_weighted).
    """
    from metaplex.cli.printing import show
    from metaplex.results import structure

    show(structure.graph_degrees(request.build()), style)


@command(example="cliques edges.csv --vertices vertices.csv --max-dim 3")
@takes_file
def cliques(
    request: BuildRequest,
    seconds: Annotated[
        float, typer.Option(help="Stop after about this long, with the lower dimensions counted.")
    ] = 10.0,
    style: Format = "table",
) -> None:
    """Count the graph's cliques beside the simplices that were admitted."""
    from metaplex.cli.printing import show_report
    from metaplex.core.cliques import compare_with_cliques

    result = compare_with_cliques(request.build(), request.options["max_dim"], seconds)
    show_report(result, "dimensions", style)


@command(example="export edges.csv --vertices vertices.csv -o network.graphml")
@takes_file
def export(
    request: BuildRequest,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The file to write. Default: standard output."),
    ] = None,
    format_: Annotated[
        ExportFormat | None,
        typer.Option("--format", help="Default: by the file's ending, or else hif."),
    ] = None,
    measure: Annotated[
        Measure | None, typer.Option(help="Write the ranking by this centrality instead.")
    ] = None,
    dim: Dim = 1,
    alpha: Alpha = 1.0,
    whole: Annotated[
        bool, typer.Option("--whole", help="Write each group once at its full size instead.")
    ] = False,
    seed: Seed = 0,
) -> None:
    """Write the metaplex to a file for other tools.

    The file can be the FILE of any command, unless --measure or --whole was set.
    """
    from metaplex.centrality.ranking import CentralityQuery, Scorer
    from metaplex.results import exporting

    export_format = exporting.format_of(output or "hif", format_)
    if whole:
        exporting.check_whole_groups(export_format, measure)
    complex_ = request.build_without_faces() if whole else request.build()
    if whole:
        writer = exporting.export_whole_groups(complex_, export_format, seed)
    elif measure is None:
        writer = exporting.export(complex_, export_format)
    else:
        query = CentralityQuery(measure, dim, alpha)
        ranking = Scorer(complex_).ranking(query)
        writer = exporting.export_ranking(complex_, query, ranking, export_format)
    if output:
        request.write(output, writer)
    else:
        writer(sys.stdout.buffer)


@command(example="plot edges.csv --vertices vertices.csv -o groups.png")
@takes_file
def plot(
    request: BuildRequest,
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The .png, .svg or .pdf file to write.")
    ],
    kind: Annotated[
        Literal["complex", "ranks"],
        typer.Option(
            help="complex draws the cliques beside the groups; ranks follows a centrality."
        ),
    ] = "complex",
    measure: Annotated[Measure, typer.Option(help="For ranks: the centrality.")] = "degree",
    dim: Dim = 1,
    top: Annotated[
        int, typer.Option(help="For ranks: how many of the top simplices to follow.")
    ] = 10,
) -> None:
    """Draw the groups, or how the ranks of a centrality depend on alpha.

    This needs matplotlib.
    """
    from metaplex.centrality.ranking import Scorer
    from metaplex.figures import plots

    plots.plot(Scorer(request.build()), output, kind, measure, dim, top)
