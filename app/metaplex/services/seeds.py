"""The example networks of seed/catalogue.toml."""

import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from filelock import FileLock

from metaplex.centrality.ranking import CentralityQuery
from metaplex.errors import ConflictError, InputError, UnavailableError, quoted
from metaplex.reading import unpacking
from metaplex.reading.formats import cheddar
from metaplex.reading.inputs import Inputs
from metaplex.runtime import resources
from metaplex.runtime.download import download, is_intact
from metaplex.services.catalogue import Catalogue
from metaplex.settings import Settings
from metaplex.store import scores

_PAPER_SCALE = 1e5


class Seed(NamedTuple):
    """An entry of the catalogue."""

    name: str
    description: str
    credit: str
    weight: str | None = None
    files: Sequence[str] = ("edges.csv", "vertices.csv")
    options: Mapping[str, Any] = {}
    url: str = ""
    sha256: str = ""


def all_seeds() -> dict[str, Seed]:
    """All seeds by name."""
    entries = tomllib.loads((resources.folder("seed") / "catalogue.toml").read_text("utf-8"))
    return {name: Seed(name, **entry) for name, entry in entries.items()}


def find(name: str) -> Seed:
    """Look up a seed by name."""
    seeds = all_seeds()
    if name not in seeds:
        raise InputError(f"There is no seed {quoted(name)}. Choose from {', '.join(seeds)}.")
    return seeds[name]


def inputs_of(seed: Seed, settings: Settings) -> tuple[Inputs, dict[str, Any]]:
    """A seed's inputs and options. This is the only place that downloads one."""
    options = {"weight": seed.weight, **seed.options}
    if not seed.url:
        folder = resources.folder("seed") / seed.name
        return Inputs(*(folder / name for name in seed.files)), options
    file = unpacking.load(_obtain_file(seed, settings), settings.metaplex_max_input_mb << 20)
    return _prepare_as_in_paper(*cheddar.community(file)), options


def store(catalogue: Catalogue, seed: Seed, replace: bool = False) -> dict[str, Any]:
    """Store a seed unless it is there, with one centrality for Browser's queries to show."""
    head = None if replace else catalogue.repository.find(seed.name)
    if head:
        return head.summary
    make = partial(catalogue.build, *inputs_of(seed, catalogue.settings))
    # Another API process may be storing the same seed at this moment, hence `replace`.
    summary = catalogue.store(seed.name, make, replace=True)
    scorer = catalogue.scorer(seed.name)
    query = CentralityQuery("harmonic")
    ranking = scorer.ranking(query)
    with suppress(ConflictError):
        scores.write_ranking(catalogue.database, scorer.owner, scorer.complex, query, ranking)
    return summary


def _obtain_file(seed: Seed, settings: Settings) -> Path:
    name = seed.url.rpartition("/")[2]
    supplied = settings.metaplex_seed_dir / name if settings.metaplex_seed_dir else None
    if supplied and supplied.exists():
        if not is_intact(supplied, seed.sha256):
            raise InputError(
                f"{supplied} is not the published file: its SHA-256 should be {seed.sha256}. "
                f"Replace it with {seed.url}."
            )
        return supplied
    cached = settings.metaplex_cache / "seeds" / name
    cached.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(cached.with_suffix(".lock")):
        if not is_intact(cached, seed.sha256):
            try:
                download(seed.url, cached, seed.sha256)
            except UnavailableError as error:
                raise UnavailableError(
                    f"{error} Get {seed.url} another way, and set METAPLEX_SEED_DIR to its folder.",
                    error.code,
                ) from None
    return cached


def _prepare_as_in_paper(nodes: pd.DataFrame, links: pd.DataFrame) -> Inputs:
    """Keep the linked species, number them from 1 in file order, and weigh each M x N x 1e5."""
    links = links[["resource", "consumer"]]
    nodes = nodes[nodes["node"].isin(links.to_numpy().ravel())]
    numbers = {species: number for number, species in enumerate(nodes["node"], 1)}
    vertices = {
        "id": list(numbers.values()),
        "label": list(numbers),
        "biomass": (nodes["M"] * nodes["N"] * _PAPER_SCALE).to_numpy(),
    }
    return Inputs(links.map(numbers.get), pd.DataFrame(vertices))
