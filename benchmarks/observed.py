"""The observed rule beside frequent itemset miners, and on a long table of ten million rows."""

import multiprocessing
import tempfile
from collections.abc import Iterator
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
_MLXTEND_SECONDS = 20
_MLXTEND_BYTES = 4e9


def observed() -> None:
    """From a list of events to a data frame of sets and counts. Ours has weights and tests too."""
    columns = "min_count", "Largest set", "Sets", "Ours, s", "PyFIM / ours", "mlxtend / ours"
    heading("The observed rule", "Events", *columns)
    for name, events, min_count, size in _cases():
        once = timed(partial(_ours, events, min_count, size), 2)[0]
        repeats = min(max(2, int(1 / once)), 100)  # A short run is easily disturbed.
        ours, table = timed(partial(_ours, events, min_count, size), repeats)
        pyfim, theirs = timed(partial(_pyfim, events, min_count, size), repeats)
        found = _counts_by_size(table["vertices"], table["count"])
        assert found == _counts_by_size(theirs["set"], theirs["count"]), name
        sets = int((table["dim"] > 0).sum())
        del table, theirs
        row(
            name, min_count, size, sets, ours, pyfim / ours, _mlxtend(events, min_count, size, ours)
        )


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


def _memberships(baskets: int) -> tuple[Ints, Ints]:
    """Baskets of ten items on average, whose popularity follows Zipf and Mandelbrot's law."""
    random = np.random.default_rng(0)
    sizes = 1 + random.poisson(9, baskets)
    popularity = 1 / (10 + np.arange(_ITEMS))
    items = random.choice(_ITEMS, sizes.sum(), p=popularity / popularity.sum())
    return np.repeat(np.arange(baskets), sizes), items


def _ours(events: Events, min_count: int, size: int) -> pd.DataFrame:
    m = metaplex.build(simplices=events, rule="observed", min_count=min_count, max_dim=size - 1)
    return m.simplices()


def _pyfim(events: Events, min_count: int, size: int) -> pd.DataFrame:
    """Its FP-growth, which is far quicker than its Eclat on the sparse sets."""
    import fim

    sets = fim.fpgrowth(events, supp=-min_count, zmax=size, report="a")
    return pd.DataFrame(sets, columns=["set", "count"])


def _counts_by_size(sets: pd.Series, counts: pd.Series) -> dict[int, Any]:
    """The number of sets of each size from three, and the sum of their counts."""
    sizes = sets.map(len)
    totals = counts[sizes > 2].groupby(sizes[sizes > 2]).agg(["size", "sum"])
    return dict(zip(totals.index, totals.to_numpy().tolist(), strict=True))


def _mlxtend(events: Events, min_count: int, size: int, ours: float) -> float | str:
    """Its time over ours; or a lower bound, if it has to be stopped."""
    dense_bytes = len(events) * len(set().union(*events))  # It makes a dense matrix of any input.
    if dense_bytes > _MLXTEND_BYTES:
        return f"needs {dense_bytes / 1e9:.0f} GB"
    seconds = min(_MLXTEND_SECONDS, max(1.0, 15 * ours))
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
