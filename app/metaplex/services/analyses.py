"""The analyses in the shapes that the REST API answers with, and their write-back."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from metaplex.analysis.comparison import Differences
from metaplex.analysis.listing import Listing
from metaplex.analysis.robustness import Trial
from metaplex.centrality.ranking import Scorer
from metaplex.core.complex import locate
from metaplex.errors import InputError
from metaplex.formats.reading import read_groups
from metaplex.options import ReadOptions
from metaplex.services import tables
from metaplex.settings import Settings
from metaplex.store import scores, write_back
from metaplex.store.database import Database, Run


def known_groups(groups: Any, settings: Settings) -> Sequence[Sequence[Any]]:
    """Groups from a list, a file with one a row, HIF, or an XGI object."""
    found = read_groups(groups, ReadOptions(), settings.metaplex_max_input_mb << 20).groups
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


def write_robustness(database: Database, scorer: Scorer, trial: Trial, found: Listing) -> list[str]:
    """Put the results on the stored simplices. Returns the properties."""
    prefix = scores.property_name(trial.question)
    properties = {name: name for name in ("admitted_share", "shuffled_share")}
    properties |= {name: f"{prefix}_{name}" for name in ("rank_low", "rank_median", "rank_high")}

    parts = []
    for dim, part in found.frame[found.frame["admitted"]].groupby("dim"):
        rows = locate(scorer.complex.levels, found.vertices[dim][part["row"].to_numpy()])
        written = list(properties) if dim == trial.question.dim else list(properties)[:2]
        columns = {properties[n]: part[n].to_numpy(object, na_value=np.nan) for n in written}
        parts.append(write_back.Values(int(dim), rows, columns))

    def finish(run: Run) -> None:
        run("note_robustness", build=scorer.owner, trial=json.dumps(asdict(trial)))

    names = list(properties.values())
    write_back.write(database, scorer.owner, "robustness", parts, names, finish)
    return names
