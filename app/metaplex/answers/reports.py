"""The analyses, in the shapes that the REST API answers with."""

from collections.abc import Sequence
from typing import Any

from metaplex.analysis.comparison import Differences
from metaplex.analysis.listing import Listing
from metaplex.analysis.robustness import Trial
from metaplex.answers import tables
from metaplex.errors import InputError
from metaplex.reading.inputs import read_groups
from metaplex.reading.request import Request
from metaplex.settings import Settings


def known_groups(groups: Any, settings: Settings) -> Sequence[Sequence[Any]]:
    """Groups from a list, a file with one a row, HIF, or an XGI object."""
    found = read_groups(groups, Request(), settings.metaplex_max_input_mb << 20).groups
    if found is None:
        raise InputError("No known group holds three vertices, so nothing can be scored.")
    return found


def listing_page(listing: Listing, limit: int, offset: int) -> dict[str, Any]:
    """One page of a listing."""
    items = tables.records(listing.table(slice(offset, offset + limit)))
    return tables.page(items, len(listing), limit, offset)


def robustness_report(trial: Trial, found: Listing, limit: int, offset: int) -> dict[str, Any]:
    """A page of a trial's rows, and what the trial was."""
    about = {"runs": trial.runs, "noise": trial.noise, "seed": trial.seed, "properties": []}
    return listing_page(found, limit, offset) | about


def comparison_report(found: Differences, limit: int, offset: int) -> dict[str, Any]:
    """The totals, and a page each of the largest changes in weight and in rank."""
    return {
        "weight_moved": found.weight_moved,
        "dimensions": found.dimensions,
        "simplices": listing_page(found.simplices, limit, offset),
        "ranks": listing_page(found.ranks, limit, offset),
    }
