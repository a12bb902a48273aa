"""Export a metaplex, its whole groups or a ranking, in a format of `registry.EXPORT_FORMATS`."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from metaplex.centrality.ranking import CentralityQuery, Ranking
from metaplex.core.complex import Complex
from metaplex.errors import InputError, quoted
from metaplex.options import check_whole
from metaplex.registry import EXPORT_FORMATS
from metaplex.rules.construction import whole_groups
from metaplex.runtime.parallel import blocks_of
from metaplex.writing.batches import CELLS_PER_BATCH
from metaplex.writing.tables import Columns, group_table
from metaplex.writing.writer import Writer, WriteTable

WriteToFile = Callable[[BinaryIO], None]


def format_of(path: Any, requested: str | None) -> str:
    """Return the requested format or, if there is none, the one that the file's name implies."""
    file_name = Path(path).name.lower()
    format_ = requested or _format_by_suffix(file_name)
    if not isinstance(format_, str) or format_ not in EXPORT_FORMATS:
        known = ", ".join(EXPORT_FORMATS)
        raise InputError(
            f"There is no export format {quoted(format_)}. Set format to one of {known}."
        )
    return format_


def export(complex_: Complex, format_: str) -> WriteToFile:
    """Return a function that writes the whole metaplex, in a form that can be imported again."""
    return partial(_writer(format_).write, complex_)


def export_ranking(
    complex_: Complex, query: CentralityQuery, ranking: Ranking, format_: str
) -> WriteToFile:
    """Return a function that writes a whole ranking as a table."""
    write_table = _writer(format_).write_table
    if write_table is None:
        *others, last = [name for name in EXPORT_FORMATS if _writer(name).write_table]
        raise InputError(f"A ranking is a table. Export it as {', '.join(others)} or {last}.")
    return partial(write_table, complex_.network, _ranking_table(complex_, query, ranking))


def check_whole_groups(format_: str, measure: str | None = None) -> None:
    """Refuse an export of whole groups that cannot be written, before any work is spent on it."""
    if measure is not None:
        raise InputError("Export either a ranking or the whole groups. Leave out measure or whole.")
    _group_writer(format_)


def export_whole_groups(complex_: Complex, format_: str, seed: int) -> WriteToFile:
    """Return a function that finds the whole groups and writes them, best first."""
    check_whole(0, seed=seed)
    write_groups = _group_writer(format_)

    def write(file: BinaryIO) -> None:
        write_groups(complex_.network, group_table(whole_groups(complex_, seed)), file)

    return write


def _group_writer(format_: str) -> WriteTable:
    write_groups = _writer(format_).write_groups
    if write_groups is None:
        *others, last = [name for name in EXPORT_FORMATS if _writer(name).write_groups]
        raise InputError(
            f"{EXPORT_FORMATS[format_].title} cannot hold whole groups. Export them as "
            f"{', '.join(others)} or {last}."
        )
    return write_groups


def _writer(format_: str) -> Writer:
    writer: Writer = EXPORT_FORMATS.load(format_)
    return writer


def _format_by_suffix(file_name: str) -> str:
    """The longest suffix wins, as `.hif.json` over `.json`. A format's name is a suffix too."""
    suffixes = {name: entry.suffix for name, entry in EXPORT_FORMATS.items()}
    matches = [name for name, suffix in suffixes.items() if file_name.endswith(suffix)]
    if matches:
        return max(matches, key=lambda name: len(suffixes[name]))
    return file_name.rpartition(".")[2]


def _ranking_table(
    complex_: Complex, query: CentralityQuery, ranking: Ranking
) -> Iterator[Columns]:
    level = complex_.levels[query.dim]
    blocks = blocks_of(len(ranking.rows), CELLS_PER_BATCH // (query.dim + 1))
    # An empty ranking still gets one batch, from which the header is written.
    for start, stop in blocks or [(0, 0)]:
        rows = ranking.rows[start:stop]
        vertices = level.vertices[rows]
        columns = {
            "rank": np.arange(start, stop) + 1,
            "vertices": vertices,
            "labels": vertices,
            "weight": level.weights[rows],
            "value": ranking.values[start:stop],
            "component_size": ranking.component_sizes[start:stop],
        }
        if query.estimate:
            columns["estimate"] = np.full(len(rows), True)
        yield columns
