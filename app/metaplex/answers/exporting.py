"""A metaplex, or one of its rankings, as the bytes of a file."""

from pathlib import Path
from typing import Any, get_args

from metaplex.answers import tables
from metaplex.centrality.ranking import Question, Ranking
from metaplex.core.complex import Complex
from metaplex.errors import InputError, quoted
from metaplex.options import ExportFormat
from metaplex.runtime import memory
from metaplex.writing import files

MEDIA_TYPES = {
    "csv": "text/csv",
    "parquet": "application/vnd.apache.parquet",
    "json": "application/json",
    "hif": "application/json",
    "graphml": "application/xml",
}
_BYTES_A_CELL = 500
"""Of Python objects, while a file is being made: for each vertex of each simplex."""


def format_of(path: Any, given: str | None) -> str:
    """The format asked for, or the one that a file's name says."""
    name = Path(path).name.lower()
    format_ = given or ("hif" if name.endswith(".hif.json") else name.rpartition(".")[2])
    if format_ not in get_args(ExportFormat):
        known = ", ".join(get_args(ExportFormat))
        raise InputError(
            f"There is no export format {quoted(format_)}. Set format to one of {known}."
        )
    return format_


def export(complex_: Complex, format_: str) -> bytes:
    """The whole metaplex, in a form that can be imported again."""
    if format_ == "graphml":
        return files.to_graphml(complex_)
    cells = sum(level.vertices.size for level in complex_.levels)
    size = cells * _BYTES_A_CELL // (1 if format_ in ("hif", "json") else 4)
    memory.require(size, f"Exporting as {format_}", "GraphML is whole too, and far smaller.")
    if format_ == "hif":
        return files.to_hif(complex_)
    table = files.whole_table(complex_, tables.simplices(complex_, None, None, None))
    return files.table_bytes(table, format_)


def export_ranking(complex_: Complex, question: Question, ranking: Ranking, format_: str) -> bytes:
    """A whole ranking as a table."""
    if format_ in ("hif", "graphml"):
        raise InputError("A ranking is a table. Export it as csv, parquet or json.")
    table = tables.ranked(complex_, question, ranking, range(len(ranking.rows)))
    return files.table_bytes(table, format_)
