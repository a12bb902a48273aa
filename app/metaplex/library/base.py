"""What the methods of `Metaplex` share. They are written in one class for each job."""

from contextlib import AbstractContextManager
from typing import Any

import pandas as pd

from metaplex.centrality.ranking import Scorer
from metaplex.core.complex import Complex
from metaplex.library.computing import computing
from metaplex.library.target import Neo4jTarget
from metaplex.runtime.memo import Memo
from metaplex.settings import Settings


class MetaplexBase:
    """A complex, its cached scores, and where it computes and is stored."""

    def __init__(
        self, complex_: Complex, settings: Settings, target: Neo4jTarget | None = None
    ) -> None:
        """Not for direct use: call `build`, `from_neo4j` or `load`."""
        self._complex = complex_
        self._settings = settings
        self._target = target or Neo4jTarget()
        self._scorer = Scorer(complex_, Memo(settings.metaplex_memo_mb << 20))

    def _computing(self) -> AbstractContextManager[None]:
        return computing(self._settings)


def report_table(report: dict[str, Any], rows: str) -> pd.DataFrame:
    """Make a table of one key of a report. The other keys become its `attrs`."""
    frame = pd.DataFrame(report.pop(rows))
    frame.attrs = report
    return frame
