"""The recipe: what an export carries beside its simplices, so that it can be imported whole.

A metaplex is a function of its vertices, edges and options, so an import builds it anew from
those. That way it knows its rejected candidates too, which no file lists.
"""

from dataclasses import asdict
from typing import Any

from metaplex.core.complex import Complex
from metaplex.core.summary import summarise
from metaplex.network.network import UNUSED_LINKS
from metaplex.options import SHAPING
from metaplex.registry import RULES

RECIPE_KEY = "metaplex"
"""The name of the column, attribute or metadata field that holds the recipe."""
END_MARK = "end"
"""What the last row of a CSV export has in that column."""
RECIPE_FORMATS = (1, 2, 3)
"""Format 2 adds the counts rule; 3 the edition of its classifier, and the observed rule with its
events. The other rules are written in format 1, which every release reads.
"""
_RULES_OF_FORMAT_1 = ("mean", "harmonic", "minimum", "all")


def recipe_of(complex_: Complex) -> dict[str, Any]:
    """Return the recipe as JSON values. What a custom rule admitted counts as a given complex."""
    summary = summarise(complex_)
    if complex_.custom_rule:
        summary["options"] |= {"rule": "mean", "theta_factor": 1.0}
    network = complex_.network
    recipe = {
        "format": 1 if complex_.options.rule in _RULES_OF_FORMAT_1 else 3,
        "given": summary["given"] or complex_.custom_rule is not None,
        "options": {k: v for k, v in summary["options"].items() if k not in SHAPING},
        "counts": [len(level) for level in complex_.levels],
        "links": network.link_weights is not None,
        "fractions": [entry._asdict() for entry in network.fractions],
        "notices": [asdict(notice) for notice in network.notices],
        "gaps": network.gaps_by_id(),
        "tallied": network.event_totals_by_id(),
        "classifier": network.classifier_edition,
    }
    if network.has_unused_links:
        recipe["unused_links"] = network.taken[UNUSED_LINKS]
    if network.events is not None and RULES[complex_.options.rule].reads_events:
        recipe["events"] = network.events.saved(network.ids)
    return recipe
