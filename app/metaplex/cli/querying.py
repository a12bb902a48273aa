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
from metaplex.options import ExportFormat, Measure, Order

if TYPE_CHECKING:
    from metaplex.core.complex import Complex

app = typer.Typer()
Ids = Annotated[list[str], typer.Argument(metavar="VERTEX...", help="The ids of a simplex.")]


@app.command()
@takes_file
def summary(request: BuildRequest, style: Format = "table") -> None:
    """Count simplices, facets and their weights by dimension."""
    from metaplex.cli.printing import show_summary
    from metaplex.core.summary import summarise

    show_summary({"name": request.name, **summarise(request.build())}, style)


@app.command()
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
    """List the maximal groups of three or more, best first."""
    from metaplex.cli.printing import notify, show_page
    from metaplex.results.groups import groups
    from metaplex.results.selection import Selection

    complex_ = request.build_without_faces() if whole else request.build()
    if not whole and complex_.dim == complex_.options.max_dim:
        notify([f"A group of more than {complex_.dim + 1} shows only as its parts. See --whole."])
    selection = Selection(sort, max_q_value, max_expected)
    show_page(*groups(complex_, limit, whole=whole, seed=seed, selection=selection), style)


@app.command()
@takes_file
def events(
    request: BuildRequest,
    estimated: Annotated[
        bool, typer.Option("--estimated", help="Add a best estimate of the events not proved.")
    ] = False,
    seed: Seed = 0,
    limit: Limit = None,
    style: Format = "table",
) -> None:
    """List the events that the input holds, or else those that its counts prove, largest first."""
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


@app.command()
@takes_file
def centrality(
    request: BuildRequest,
    measure: Annotated[Measure, typer.Option()],
    dim: Dim = 1,
    alpha: Alpha = 1.0,
    limit: Limit = None,
    order: Order = "desc",
    sample: Annotated[int | None, typer.Option(help="Estimate from so many simplices.")] = None,
    seed: Seed = 0,
    style: Format = "table",
) -> None:
    """Rank the non-facet simplices of one dimension."""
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


@app.command()
@takes_file
def simplices(
    request: BuildRequest,
    dim: int | None = None,
    facet: Annotated[bool | None, typer.Option(help="Only facets, or only the others.")] = None,
    vertex: Annotated[str | None, typer.Option(help="Only those that contain this id.")] = None,
    sort: Sort = None,
    max_q_value: MaxQValue = None,
    max_expected: MaxExpected = None,
    style: Format = "table",
) -> None:
    """List simplices with their weights."""
    from metaplex.cli.printing import show
    from metaplex.results import tables
    from metaplex.results.selection import Selection

    selection = Selection(sort, max_q_value, max_expected)
    show(tables.simplices(request.build(), dim, facet, vertex, selection)[0], style)


@app.command()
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


@app.command()
@takes_file
def destinations(
    request: BuildRequest, ids: Ids, dim: int | None = None, style: Format = "table"
) -> None:
    """Show in which facets the weight of a vertex or simplex ends up."""
    from metaplex.cli.printing import show
    from metaplex.results import tables

    show(tables.destinations(request.build(), ids, dim), style)


@app.command()
@takes_file
def walk(
    request: BuildRequest,
    start: Annotated[list[str], typer.Option("--from", help="Once for each vertex.")],
    end: Annotated[list[str], typer.Option("--to", help="Once for each vertex.")],
    alpha: Alpha = 1.0,
    style: Format = "table",
) -> None:
    """Find the shortest walk between two simplices."""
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


@app.command()
@takes_file
def degrees(request: BuildRequest, style: Format = "table") -> None:
    """Give each vertex's degree, strength, vertex-weighted and fully weighted degree."""
    from metaplex.cli.printing import show
    from metaplex.results import structure

    show(structure.graph_degrees(request.build()), style)


@app.command()
@takes_file
def cliques(
    request: BuildRequest,
    seconds: Annotated[float, typer.Option(help="The time budget.")] = 10.0,
    style: Format = "table",
) -> None:
    """Count the clique complex beside the metaplex, up to --max-dim."""
    from metaplex.cli.printing import show_report
    from metaplex.core.cliques import compare_with_cliques

    result = compare_with_cliques(request.build(), request.options["max_dim"], seconds)
    show_report(result, "dimensions", style)


@app.command()
@takes_file
def export(
    request: BuildRequest,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Default: stdout.")] = None,
    format_: Annotated[
        ExportFormat | None, typer.Option("--format", help="Default: by the output's ending.")
    ] = None,
    measure: Annotated[Measure | None, typer.Option(help="Export this ranking instead.")] = None,
    dim: Dim = 1,
    alpha: Alpha = 1.0,
    whole: Annotated[
        bool, typer.Option("--whole", help="Export the whole groups instead.")
    ] = False,
    seed: Seed = 0,
) -> None:
    """Write the metaplex for other tools, in a form that can be read back."""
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


@app.command()
@takes_file
def plot(
    request: BuildRequest,
    output: Annotated[Path, typer.Option("--output", "-o", help="A .png, .svg or .pdf file.")],
    kind: Literal["complex", "ranks"] = "complex",
    measure: Measure = "degree",
    dim: Dim = 1,
    top: Annotated[int, typer.Option(help="Follow so many ranks.")] = 10,
) -> None:
    """Draw the clique complex beside the metaplex, or ranks as alpha moves."""
    from metaplex.centrality.ranking import Scorer
    from metaplex.figures import plots

    plots.plot(Scorer(request.build()), output, kind, measure, dim, top)
