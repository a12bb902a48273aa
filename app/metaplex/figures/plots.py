"""Figures for papers, with matplotlib. The colours are safe for colour-blind readers."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from metaplex.centrality.ranking import CentralityQuery, Scorer
from metaplex.core.complex import Complex
from metaplex.errors import InputError, counted, quoted
from metaplex.figures.communities import PALETTE
from metaplex.figures.skeleton import skeleton
from metaplex.options import Measure
from metaplex.registry import MEASURES, RULES
from metaplex.runtime.extras import optional
from metaplex.runtime.files import replacing

_ALPHAS = np.linspace(0, 1, 11)
_FORMATS = ("png", "svg", "pdf")
_MARKERS = "osD^v"


def plot(
    scorer: Scorer,
    path: str | Path | None,
    kind: str,
    measure: Measure,
    dim: int,
    top: int,
    axes: Any = None,
) -> Any:
    """Return a matplotlib Figure, a new one or that of `axes`, and save it if there is a path."""
    if path is not None and Path(path).suffix[1:].lower() not in _FORMATS:
        raise InputError(f"The name {quoted(Path(path).name)} must end in .png, .svg or .pdf.")
    if kind not in ("complex", "ranks") or top < 1:
        raise InputError("kind must be 'complex' or 'ranks', and top 1 or more.")
    MEASURES.load(measure)  # An unknown measure is refused even if this kind does not use it.
    if axes is None:
        figure = optional("matplotlib.figure", "plot").Figure(layout="constrained")
    elif isinstance(axes, optional("matplotlib.axes", "plot").Axes):
        figure = axes.figure.figure  # The first may be a subfigure.
    else:
        raise InputError(f"ax must be one matplotlib Axes, not a {type(axes).__name__}.")
    if kind == "complex":
        _draw_complexes(figure, axes, scorer.complex)
    else:
        _draw_ranks(figure, axes, scorer, measure, dim, top)
    if path is not None:
        with replacing(path) as file:
            figure.savefig(file, format=Path(path).suffix[1:].lower(), dpi=200)
    return figure


def _draw_complexes(figure: Any, axes: Any, complex_: Complex) -> None:
    """Draw the metaplex. A new figure has the clique complex beside it, as in the paper."""
    from metaplex.figures.panel import Panel

    has_evidence = bool(RULES[complex_.options.rule].evidence)
    drawing = skeleton(complex_, whole=has_evidence)
    if axes is None:
        figure.set_size_inches(13, 5.8)
        left, axes = figure.subplots(1, 2)
        Panel(left, drawing).draw_clique_complex()
        left.set_title("(a) Clique complex")
        axes.set_title(f"(b) Metaplex: {counted(drawing['total_groups'], 'group')}")
        if not drawing["complete"]:
            _add_note(left, "Not all of its triangles are drawn")
    Panel(axes, drawing).draw_metaplex()
    shown_of_all = {
        "vertices": (len(drawing["vertices"]), len(complex_.network.ids)),
        "edges": (len(drawing["edges"]), len(complex_.network.edges)),
        "groups": (len(drawing["hulls"]), drawing["total_groups"]),
    }
    cuts = [
        f"{shown:,} of {total:,} {things}"
        for things, (shown, total) in shown_of_all.items()
        if shown < total
    ]
    if cuts:
        _add_note(axes, "The strongest part: " + ", ".join(cuts))


def _add_note(axes: Any, note: str) -> None:
    place = {"xycoords": "axes fraction", "textcoords": "offset points", "ha": "center"}
    axes.annotate(note, (0.5, 0), (0, -40), size=8, **place)


def _draw_ranks(
    figure: Any, axes: Any, scorer: Scorer, measure: Measure, dim: int, top: int
) -> None:
    """Follow the ranks of the top simplices at alpha 1 back to alpha 0, the topology alone."""
    queries = [CentralityQuery(measure, dim, round(float(alpha), 1)) for alpha in _ALPHAS]
    orders = [scorer.ranking(query).rows for query in queries]
    if not len(orders[0]):
        raise InputError(
            f"Every simplex of dimension {dim} is a facet, so none is ranked. Lower dim."
        )
    labels = scorer.complex.network.labels
    simplices = scorer.complex.levels[dim].vertices
    if axes is None:
        axes = figure.subplots()
        figure.set_size_inches(9, 5.4)
        add_legend = partial(figure.legend, loc="outside right upper")
    else:
        add_legend = partial(axes.legend, loc="best")
    for index, row in enumerate(orders[-1][:top]):
        ranks = [1 + int(np.flatnonzero(order == row)[0]) for order in orders]
        name = " · ".join(labels[simplices[row]])
        colour = PALETTE[index % len(PALETTE)]
        marker = _MARKERS[index % len(_MARKERS)]
        axes.plot(_ALPHAS, ranks, label=name[:60], color=colour, marker=marker, markersize=4)
    legend = add_legend(handles=axes.lines, frameon=False, fontsize=8)
    for text in legend.texts:
        text.set_parse_math(False)  # A label may contain dollar signs.
    axes.set_xlabel("alpha: from the topology alone (0) to the weights (1)")
    axes.set_ylabel(f"Rank by {measure}")
    _format_rank_axis(axes)


def _format_rank_axis(axes: Any) -> None:
    """Put rank 1 at the top of a logarithmic axis, with ticks at round ranks."""
    axes.set_yscale("log")
    round_ranks = [1, 2, 3, 5]
    for power in range(1, 7):
        round_ranks += [10**power, 2 * 10**power, 5 * 10**power]
    ticks = [rank for rank in round_ranks if rank <= axes.get_ylim()[1]]
    axes.set_yticks(ticks, map(str, ticks))
    axes.minorticks_off()
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
