"""A metaplex as a notebook shows it."""

from collections.abc import Iterable
from html import escape

from metaplex.core.complex import Complex
from metaplex.errors import counted
from metaplex.results.groups import groups

_SHOWN = 5
_LONGEST = 200
_MAX_EDGES_FOR_WHOLE_GROUPS = 20_000
"""Showing a larger metaplex must not start a long search."""
_SIMPLICES = [("vertex", "vertices"), ("edge",), ("triangle",), ("tetrahedron", "tetrahedra")]


def origin_in_words(complex_: Complex) -> str:
    """What admitted the groups, to end a sentence."""
    if complex_.network.groups is not None:
        return "as given"
    return "by a custom rule" if complex_.custom_rule else f"by the rule '{complex_.options.rule}'"


def summary_html(complex_: Complex) -> str:
    """The counts, the best groups and the notices. Whatever came from the user is escaped."""
    sizes = ", ".join(
        counted(len(level), *_SIMPLICES[dim]) if dim < 4 else f"{len(level):,} of dimension {dim}"
        for dim, level in enumerate(complex_.levels)
    )
    is_small = len(complex_.network.edges) <= _MAX_EDGES_FOR_WHOLE_GROUPS
    whole = is_small and bool(complex_.evidence_columns)
    best, total = groups(complex_, _SHOWN, whole=whole)
    kind = "whole group" if whole else "group"
    origin = origin_in_words(complex_)
    parts = [f"<p><b>Metaplex</b> of {sizes}, with {counted(total, kind)}, {origin}</p>"]
    if total:
        columns = [name for name in ("weight", "probability", "count", "q_value") if name in best]
        rows = (
            _row("td", [" · ".join(row["labels"]), *(f"{row[name]:,.4g}" for name in columns)])
            for row in best.to_dict("records")
        )
        parts.append(f"<table>{_row('th', ['best groups', *columns])}{''.join(rows)}</table>")
    parts += [f"<p><small>{escape(notice.message)}</small></p>" for notice in complex_.notices]
    # Notebooks would typeset what stands between two dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _row(tag: str, cells: Iterable[str]) -> str:
    short = (cell if len(cell) <= _LONGEST else cell[:_LONGEST] + "…" for cell in cells)
    inner = "".join(f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in short)
    return f"<tr>{inner}</tr>"
