"""Counting in events beside frequent itemset miners, and on a long table of ten million rows."""

import multiprocessing
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import metaplex
from benchmarks.building import peak_memory
from benchmarks.recorded import Events
from benchmarks.rules import event_sets
from benchmarks.timing import heading, row, timed
from metaplex.results.warming import warm
from metaplex.runtime.arrays import Ints

_ITEMS = 1_000
_SECONDS_PER_CASE = 2
_MLXTEND_SECONDS = 20
_MLXTEND_BYTES = 4e9


def observed() -> None:
    """From a list of events to a data frame of sets and counts. A build adds weights and tests."""
    columns = "min_count", "Largest set", "Sets", "Ours, s", "PyFIM / ours", "mlxtend / ours"
    heading("Frequent sets", "Events", *columns, "With names", "Build, s", "PyFIM / build")
    for name, events, min_count, size in _cases():
        sets = _checked_number_of_sets(events, min_count, size)
        ours, pyfim, build = _in_turns([_ours, _pyfim, _build], events, min_count, size)
        mlxtend = _mlxtend(events, min_count, size, ours, patience=15 * build)
        named = [tuple(f"item {member}" for member in event) for event in events]
        ours_named, pyfim_named = _in_turns([_ours, _pyfim], named, min_count, size)
        counting = ours, pyfim / ours, mlxtend, pyfim_named / ours_named
        row(name, min_count, size, sets, *counting, build, pyfim / build)


def _checked_number_of_sets(events: Events, min_count: int, size: int) -> int:
    ours, theirs, built = (miner(events, min_count, size) for miner in (_ours, _pyfim, _build))
    expected = _counts_by_size(theirs["set"], theirs["count"])
    assert _counts_by_size(ours["vertices"], ours["count"]) == expected
    del expected[1]  # A build's vertices have no count.
    built = built[built["dim"] > 0]
    assert _counts_by_size(built["vertices"], built["count"]) == expected
    return len(ours)


def _in_turns(miners: list[Callable[..., Any]], *case: Any) -> list[float]:
    """Each one's best time. They take turns for some seconds, so that noise falls on all alike."""
    rounds: list[list[float]] = []
    while len(rounds) < 2 or sum(map(sum, rounds)) < _SECONDS_PER_CASE:
        rounds.append([timed(partial(miner, *case), 2)[0] for miner in miners])
    return list(map(min, zip(*rounds, strict=True)))


def long_table() -> None:
    """In a fresh process. The peak includes Python and the libraries."""
    heading("Ten million rows of CSV", "min_count", "Simplices", "Read and build, s", "Peak, MB")
    events, items = _memberships(1_000_000)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "orders.csv"
        pd.DataFrame({"order": events, "item": items}).to_csv(file, index=False)
        for min_count in (200, 50):
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                row(min_count, *pool.apply(_build_file, (file, min_count)))


def _cases() -> Iterator[tuple[str, Events, int, int]]:
    for name, events in event_sets().items():
        yield name, events, 1, 3
        yield name, events, 2, 4
    numbers, items = _memberships(100_000)
    parts = np.split(items, np.flatnonzero(np.diff(numbers)) + 1)
    baskets = [tuple(set(part.tolist())) for part in parts]
    for min_count, size in ((5, 3), (20, 4), (100, 5)):
        yield "100,000 baskets", baskets, min_count, size
    yield "8,000 surveys", _surveys(8_000), 800, 4


def _surveys(people: int) -> Events:
    """Dense events: 22 answers each, nine in ten of them those of one of 20 types of people."""
    random = np.random.default_rng(0)
    types = random.choice(3, (20, 22), p=[4 / 6, 1 / 6, 1 / 6])
    answers = types[random.integers(len(types), size=people)]
    is_own = random.random(answers.shape) < 0.1
    answers[is_own] = random.integers(5, size=is_own.sum())
    return list(map(tuple, (answers + 5 * np.arange(22)).tolist()))


def _memberships(baskets: int) -> tuple[Ints, Ints]:
    """Baskets of ten items on average, whose popularity follows Zipf and Mandelbrot's law."""
    random = np.random.default_rng(0)
    sizes = 1 + random.poisson(9, baskets)
    popularity = 1 / (10 + np.arange(_ITEMS))
    items = random.choice(_ITEMS, sizes.sum(), p=popularity / popularity.sum())
    return np.repeat(np.arange(baskets), sizes), items


def _ours(events: Events, min_count: int, size: int) -> pd.DataFrame:
    return metaplex.frequent_sets(events, min_count=min_count, max_dim=size - 1)


def _build(events: Events, min_count: int, size: int) -> pd.DataFrame:
    m = metaplex.build(simplices=events, rule="observed", min_count=min_count, max_dim=size - 1)
    return m.simplices()


def _pyfim(events: Events, min_count: int, size: int) -> pd.DataFrame:
    """Its FP-growth, which is far quicker than its Eclat on the sparse sets."""
    import fim

    sets = fim.fpgrowth(events, supp=-min_count, zmax=size, report="a")
    return pd.DataFrame(sets, columns=["set", "count"])


def _counts_by_size(sets: pd.Series, counts: pd.Series) -> dict[int, Any]:
    """The number of sets of each size, and the sum of their counts."""
    totals = counts.groupby(sets.map(len)).agg(["size", "sum"])
    return dict(zip(totals.index, totals.to_numpy().tolist(), strict=True))


def _mlxtend(
    events: Events, min_count: int, size: int, ours: float, patience: float
) -> float | str:
    """Its time over ours; or a lower bound, if it has to be stopped."""
    dense_bytes = len(events) * len(set().union(*events))  # It makes a dense matrix of any input.
    if dense_bytes > _MLXTEND_BYTES:
        return f"needs {dense_bytes / 1e9:.0f} GB"
    seconds = min(_MLXTEND_SECONDS, max(1.0, patience))
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_run_mlxtend, args=(events, min_count, size, sender))
    process.start()
    sender.close()
    try:
        receiver.recv()  # It has started.
        return receiver.recv() / ours if receiver.poll(seconds) else f"over {seconds / ours:.0f}"
    finally:
        process.kill()
        process.join()


def _run_mlxtend(events: Events, min_count: int, size: int, sender: Any) -> None:
    from mlxtend.frequent_patterns import fpgrowth
    from mlxtend.preprocessing import TransactionEncoder

    def mine() -> Any:
        matrix = TransactionEncoder().fit_transform(events, sparse=True)
        frame = pd.DataFrame.sparse.from_spmatrix(matrix)
        return fpgrowth(frame, (min_count - 0.5) / len(events), max_len=size)

    sender.send(None)
    sender.send(timed(mine)[0])


def _build_file(file: Path, min_count: int) -> tuple[int, float, float]:
    warm()
    seconds, m = timed(partial(metaplex.build, file, rule="observed", min_count=min_count))
    return int(m.summary()["simplices"].sum()), seconds, peak_memory() / 1e6
