"""What their names say of the columns of a table of counts: totals, periods, and other things."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from metaplex.errors import first_few
from metaplex.network.draft import TotalsColumn
from metaplex.network.notice import Notice
from metaplex.reading.tables import roles, vocabulary
from metaplex.reading.tables.table import Table, normalise
from metaplex.runtime.arrays import Ints

_VOSVIEWER_TOTALS = ("documents", "publications", "occurrences")
_NO_TOTAL = re.compile(
    r"""(?x) \b (
      (co)?citations? | cited | cites | tc | h\ ?index | impact
    | links | strength | (in|out)?degree | neighbou?rs | triangles
    | \w*centrality | between\w* | closeness | eigen\w* | page\ ?ranks? | eccentricity | clustering
    | scores? | rank | avg | average | mean | median | norm | normali[sz]ed | percent\w* | ratio
    | years? | date | age
    | cluster | community | modularity | component\w* | lat | latitude | lon | longitude
    ) \b"""
)
_CITATION_LINKS = re.compile(r"(?i)citation|coupling|co-?reference")
_EVENT_LINKS = re.compile(r"(?i)co.?author|co.?occur|collaborat")
_PERIODS = ("year", "yr", "py", "month", "week", "day", "date", "time", "timestamp", "period")
_SORTABLE_PERIOD = r"\d{4}-\d\d(-\d\d([T ][\d:.]+Z?)?)?"


def is_no_total(header: str) -> bool:
    """Whether a header plainly names something other than a number of events."""
    return bool(_NO_TOTAL.search(" ".join(vocabulary.header_words(header))))


def totals_column(table: Table, used: Collection[int | None], notices: list[Notice]) -> int | None:
    """Choose the vertices' weights under the counts rule. Ask if several columns may be totals."""
    numeric = table.numeric(excluding=used)
    if not table.named(vocabulary.WEIGHTS):
        known = [column for column in numeric if _name(table.headers[column]) in _VOSVIEWER_TOTALS]
        if len(known) == 1:
            return known[0]
    others = [column for column in numeric if is_no_total(table.headers[column])]
    if roles.weight_column(table, [*used, *others], vocabulary.WEIGHTS, "weight") is not None:
        # That the other columns are no totals does not show that this one is, so this may ask.
        return roles.weight_column(table, used, vocabulary.WEIGHTS, "weight")
    if others:
        message = (
            f"{table.name}: took no weights from {first_few(map(table.title, others), 10)}, which "
            "count no events. If one does count each vertex's events, rename it to 'total' and "
            "set weight to that."
        )
        notices.append(Notice("not_totals", message))
    return None


def as_totals(title: str, about_links: str) -> TotalsColumn | None:
    """What is to be checked or doubted, if the weights in this column are taken as totals."""
    name = _name(title)
    if is_no_total(title):
        return TotalsColumn(title, "by its name, it is no number of events")
    if name not in _VOSVIEWER_TOTALS:
        return None
    if name == "occurrences":
        return TotalsColumn(title)
    # Maps of co-authorship, of citations and of coupling all have the same columns.
    if _CITATION_LINKS.search(about_links) and not _EVENT_LINKS.search(about_links):
        return TotalsColumn(title, "the links seem to count citations or references, not documents")
    return TotalsColumn(title, needs_all_pairs=True)


def event_columns(table: Table) -> list[int]:
    """The columns of an edge table that say when or in what a pair met, and not how often."""
    named_as_ids = [
        column
        for column, header in enumerate(table.headers)
        if vocabulary.is_id_name(header) or header == "SUID"  # Cytoscape's
    ]
    return named_as_ids + _period_columns(table)


def periods(table: Table, used: Collection[int | None]) -> Ints | None:
    """The rank in time of each row, if one column holds years or dates throughout."""
    columns = [column for column in _period_columns(table) if column not in used]
    if len(columns) != 1:
        return None
    codes, distinct = pd.factorize(table.ids(columns[0]).to_pandas())
    times = pd.Series(distinct)
    if not times.str.fullmatch(_SORTABLE_PERIOD).all():
        times = pd.to_numeric(times, errors="coerce")
    if times.isna().any():
        return None
    ranks: Ints = times.rank(method="dense").to_numpy(np.int64)[codes]
    return ranks


def _period_columns(table: Table) -> list[int]:
    last_words = ["".join(vocabulary.header_words(header)[-1:]) for header in table.headers]
    return [column for column, word in enumerate(last_words) if word in _PERIODS]


def _name(header: str) -> str:
    """A normalised header, with VOSviewer's `weight<Documents>` as `documents`."""
    return normalise(header).removeprefix("weight")
