"""The counts and conservation totals of a complex."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from metaplex.core.complex import Complex
from metaplex.options import SHAPING, BuildOptions, of_other_rules

_CONSERVED_WITHIN = 1e-9


def summarise(complex_: Complex) -> dict[str, Any]:
    """The summary that every interface shows."""
    highest = max([complex_.dim, *complex_.outcomes])
    return {
        "total_weight": float(complex_.network.weights.sum()),
        "dimensions": [_dimension(complex_, dim) for dim in range(highest + 1)],
        "notices": [asdict(notice) for notice in complex_.notices],
        "given": complex_.network.groups is not None,
        "options": _options(complex_),
        "input": dict(complex_.network.taken),
    }


def _options(complex_: Complex) -> dict[str, Any]:
    """The options, without those of other rules and the shaping ones that are not set."""
    options = asdict(complex_.options)
    options["merge_links"] = options["merge_links"] or "sum"  # Clients expect a value.
    defaults = asdict(BuildOptions())
    hidden = {"max_simplices"}  # A limit on the work, and no part of the result.
    hidden |= set(of_other_rules(complex_.options.rule)) - {"theta_factor"}  # Clients expect it.
    hidden |= {name for name in SHAPING if options[name] is defaults[name]}
    if not options["strictness"]:  # Releases that do not know it can then read an export.
        hidden.add("strictness")
    if complex_.custom_rule:
        options["rule"] = "custom"
    return {name: value for name, value in options.items() if name not in hidden}


def _dimension(complex_: Complex, dim: int) -> dict[str, Any]:
    candidates, threshold, ties = complex_.outcomes.get(dim, (None, None, 0))
    row = {
        "dim": dim,
        "simplices": 0,
        "candidates": candidates,
        "threshold": threshold,
        "ties": ties,
        "facets": 0,
        "facet_weight": 0.0,
        "non_facet_weight": 0.0,
    }
    if dim <= complex_.dim:
        weights = complex_.levels[dim].weights
        facets = complex_.facets(dim)
        row["simplices"] = len(weights)
        row["facets"] = int(facets.sum())
        row["facet_weight"] = float(weights[facets].sum())
        row["non_facet_weight"] = float(weights[~facets].sum())
    return row


def conservation(dimensions: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The paper's conservation law, from each dimension's facet and non-facet weight.

    A dimension's weight, with that of the facets below it, equals the vertices' weight.
    """
    total = dimensions[0]["facet_weight"] + dimensions[0]["non_facet_weight"]
    rows = []
    in_lower_facets = 0.0
    for row in dimensions:
        weight = row["facet_weight"] + row["non_facet_weight"]
        rows.append(
            {
                **{key: row[key] for key in ("dim", "simplices", "facets", "facet_weight")},
                "weight": weight,
                "lower_facet_weight": in_lower_facets,
                "error": abs(weight + in_lower_facets - total) / total,
            }
        )
        in_lower_facets += row["facet_weight"]
    largest_error = max(abs(in_lower_facets - total) / total, *(row["error"] for row in rows))
    return {
        "vertex_weight": total,
        "facet_weight": in_lower_facets,
        "conserved": largest_error < _CONSERVED_WITHIN,
        "dimensions": rows,
    }
