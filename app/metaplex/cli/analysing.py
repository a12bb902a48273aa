"""Commands that evaluate a metaplex, or compare two. None needs a database."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from metaplex.cli.arguments import (
    Alpha,
    BuildRequest,
    Dim,
    Format,
    Limit,
    Seed,
    takes_file,
)
from metaplex.cli.help import section
from metaplex.errors import InputError, quoted
from metaplex.options import Measure, Style

if TYPE_CHECKING:
    from metaplex.analysis.comparison import Differences

app = typer.Typer()
command = section(app, "Test and compare the results")
RankedMeasure = Annotated[Measure, typer.Option(help="The centrality whose ranks are followed.")]
ChangeLimit = Annotated[int, typer.Option(min=1, help="Show this many of the largest changes.")]
_GROUPS = typer.Option(help="A file of known groups, by their ids: one group a row, JSON or HIF.")


@command(example="evaluate edges.csv --vertices vertices.csv --groups known.csv")
@takes_file
def evaluate(
    request: BuildRequest, groups: Annotated[Path, _GROUPS], style: Format = "table"
) -> None:
    """Score the simplices against groups that are known to have acted together.

    This gives precision, recall and F1 for each dimension. The columns that begin with clique score
    the baseline that admits every clique.
    """
    from metaplex.analysis import evaluation
    from metaplex.cli.printing import show_report

    show_report(
        evaluation.evaluate(request.build(), _read_known_groups(groups)), "dimensions", style
    )


@command(example="sweep edges.csv --vertices vertices.csv --factor 0.5 --factor 2")
@takes_file
def sweep(
    request: BuildRequest,
    factor: Annotated[
        list[float] | None,
        typer.Option(
            "--factor",
            "--probability",
            help="A value to try; repeat it for each. It is a --min-probability for the rule "
            "'counts', a --min-count for 'observed', and otherwise a --theta-factor.",
        ),
    ] = None,
    groups: Annotated[Path | None, _GROUPS] = None,
    style: Format = "table",
) -> None:
    """Build at several thresholds, to see how much the result depends on them."""
    from metaplex.analysis import thresholds
    from metaplex.cli.printing import show_report

    known = _read_known_groups(groups) if groups else None
    show_report(thresholds.sweep(request.build(), factor or None, known), "rows", style)


@command(example="robustness edges.csv --vertices vertices.csv --noise 0.2")
@takes_file
def robustness(
    request: BuildRequest,
    runs: Annotated[int, typer.Option(help="The number of runs.")] = 200,
    noise: Annotated[
        float,
        typer.Option(help="The standard deviation of each weight's logarithm. 0.1 is about 10%."),
    ] = 0.1,
    seed: Seed = 0,
    measure: RankedMeasure = "degree",
    dim: Dim = 1,
    alpha: Alpha = 1.0,
    limit: Limit = None,
    style: Format = "table",
) -> None:
    """Build with noisy and with shuffled weights, to see which groups and ranks hold.

    admitted_share is the share of the noisy runs that admitted a group. If shuffled_share is high,
    the group is due to the topology, and if it is low, to the weights.
    """
    from metaplex.analysis.robustness import RobustnessPlan, robustness
    from metaplex.centrality.ranking import CentralityQuery, Scorer
    from metaplex.cli.printing import show
    from metaplex.results.reports import robustness_report

    plan = RobustnessPlan(CentralityQuery(measure, dim, alpha), runs, noise, seed)
    result = robustness(Scorer(request.build()), plan)
    report = robustness_report(plan, result, limit or len(result), 0) if style == "json" else None
    show(result.table(slice(limit)), style, report)


@command("what-if", example="what-if edges.csv --vertices vertices.csv --remove-vertex d")
@takes_file
def what_if(
    request: BuildRequest,
    remove_vertex: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="A vertex to remove. Repeat it for each.")
    ] = None,
    remove_edge: Annotated[
        list[str] | None,
        typer.Option(metavar="ID,ID", help="An edge to remove. Repeat it for each."),
    ] = None,
    set_weight: Annotated[
        list[str] | None,
        typer.Option(metavar="ID=NUMBER", help="A vertex's new weight. Repeat it for each."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Export the changed metaplex to this file."),
    ] = None,
    measure: RankedMeasure = "degree",
    dim: Dim = 1,
    alpha: Alpha = 1.0,
    limit: ChangeLimit = 10,
    style: Format = "table",
) -> None:
    """Remove vertices or edges, or change weights, and compare with the original.

    In Python this is derive, followed by compare.
    """
    import csv

    from metaplex.analysis import comparison, derivation
    from metaplex.centrality.ranking import CentralityQuery, Scorer
    from metaplex.cli.printing import notify
    from metaplex.results import exporting

    weights = dict(map(_parse_weight, set_weight or ()))
    changes = derivation.Changes(remove_vertex or (), list(csv.reader(remove_edge or ())), weights)
    before = request.build()
    after = derivation.derive(before, changes)
    notify(notice.message for notice in after.notices)
    if output:
        request.write(output, exporting.export(after, exporting.format_of(output, None)))
    result = comparison.compare(
        Scorer(before), Scorer(after), "id", CentralityQuery(measure, dim, alpha)
    )
    _show_differences(result, limit, style)


@command(example="compare edges.csv later.csv --vertices vertices.csv")
@takes_file
def compare(
    request: BuildRequest,
    other: Annotated[Path, typer.Argument(help="The later network, read with the same options.")],
    other_vertices: Annotated[
        Path | None, typer.Option(help="The later network's vertices. Default: --vertices.")
    ] = None,
    match: Annotated[
        Literal["id", "label"], typer.Option(help="What makes a vertex the same in both.")
    ] = "id",
    measure: RankedMeasure = "degree",
    dim: Dim = 1,
    alpha: Alpha = 1.0,
    limit: ChangeLimit = 10,
    style: Format = "table",
) -> None:
    """Compare two networks: simplices gained and lost, weight moved, ranks changed."""
    from metaplex.analysis import comparison
    from metaplex.centrality.ranking import CentralityQuery, Scorer

    files = request.files | {"vertices": other_vertices or request.files["vertices"]}
    before = Scorer(request.build())
    after = Scorer(replace(request, file=other, files=files).build())
    result = comparison.compare(before, after, match, CentralityQuery(measure, dim, alpha))
    _show_differences(result, limit, style)


def _read_known_groups(groups: Path) -> Any:
    from metaplex.results.reports import known_groups
    from metaplex.settings import load_settings

    return known_groups(groups, load_settings())


def _parse_weight(text: str) -> tuple[str, float]:
    vertex, _, weight = text.rpartition("=")
    try:
        return vertex, float(weight)
    except ValueError:
        raise InputError(f"--set-weight takes ID=NUMBER, not {quoted(text)}.") from None


def _show_differences(result: "Differences", limit: int, style: Style) -> None:
    import pandas as pd

    from metaplex.cli.printing import show
    from metaplex.results.reports import comparison_report

    if style != "table":
        show(result.simplices.table(slice(limit)), style, comparison_report(result, limit, 0))
        return
    show(pd.DataFrame(result.dimensions), style)
    print(f"\n{result.weight_moved:.1%} of the weight lies in other facets than before.")
    for title, changes in (("weight", result.simplices), ("rank", result.ranks)):
        print(f"\nThe largest changes in {title}")
        show(changes.table(slice(limit)), style)
