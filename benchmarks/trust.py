"""How well the rules find recorded groups, and what a robustness trial costs."""

import gzip
from collections import Counter
from functools import partial
from itertools import combinations, islice
from pathlib import Path

import pandas as pd

import metaplex
from benchmarks import networks
from benchmarks.timing import heading, row, timed
from metaplex.core.construction import construct
from metaplex.formats.reading import Inputs
from metaplex.services.building import build_complex
from metaplex.settings import Settings

Events = list[list[int]]


def recorded_events(folder: Path) -> Events:
    """The events of a data set in the layout of Benson et al. (2018)."""
    sizes, members = (
        map(int, gzip.decompress(next(folder.glob(f"*-{part}.txt.gz")).read_bytes()).split())
        for part in ("nverts", "simplices")
    )
    return [sorted(islice(members, size)) for size in sizes]


def from_events(events: Events, **options: object) -> metaplex.Metaplex:
    """Each vertex, and each edge, weighs the number of events that it is in."""
    pairs = Counter(pair for event in events for pair in combinations(event, 2))
    weights = Counter(vertex for event in events for vertex in event)
    return metaplex.build([(*pair, n) for pair, n in pairs.items()], weights, max_dim=2, **options)


def _by_pair_counts(events: Events) -> metaplex.Metaplex:
    """The harmonic mean of pair counts alone: each edge then weighs twice its count."""
    pairs = Counter(pair for event in events for pair in combinations(event, 2))
    strengths = Counter[int]()
    for pair, count in pairs.items():
        strengths.update(dict.fromkeys(pair, count))
    edges = [(*pair, count) for pair, count in pairs.items()]
    return metaplex.build(edges, strengths, max_dim=2, contribution="proportional", rule="harmonic")


def rules() -> None:
    """Triangles against recorded groups. Needs the real data."""
    measures = ["precision", "recall", "f1", "average_precision"]
    heading("Rules against recorded groups", "Data", "Contribution", "Rule", "Admitted", *measures)
    for folder in sorted((networks.DATA / "groups").glob("*")):
        events = recorded_events(folder)
        builds = {
            (contribution, rule): from_events(events, contribution=contribution, rule=rule)
            for contribution in ("equal", "proportional")
            for rule in ("mean", "harmonic", "minimum")
        }
        builds["pair counts alone", "harmonic"] = _by_pair_counts(events)
        builds["-", "all"] = from_events(events, rule="all")
        for names, m in builds.items():
            scores = m.evaluate(events).iloc[0]
            row(
                folder.name,
                *names,
                int(scores["simplices"]),
                *(f"{scores[k]:.3f}" for k in measures),
            )


def robustness() -> None:
    """Beside as many builds: through the library from frames, and of the bare arrays."""
    columns = "Network", "1,000 runs, s", "1,000 library builds, s", "1,000 bare builds, s"
    heading("Robustness", *columns)
    lake = networks.DATA / "tuesday-lake"
    name, frames = "generated-300", list(networks.arrays("generated-300"))
    if lake.is_dir():
        name, frames = (
            lake.name,
            [pd.read_csv(lake / f"{part}.csv") for part in ("edges", "vertices")],
        )
    built = build_complex(Inputs(*frames), {}, Settings())
    row(
        name,
        timed(partial(metaplex.build(*frames).robustness, 1000), 3)[0],
        timed(lambda: [metaplex.build(*frames) for _ in range(1000)])[0],
        timed(lambda: [construct(built.network, built.options) for _ in range(1000)], 3)[0],
    )
