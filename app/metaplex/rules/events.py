"""The events behind a network, as far as a rule can prove or estimate them."""

from typing import NamedTuple

from metaplex.network.events import EventList
from metaplex.runtime.arrays import Floats, Ints


class EstimatedEvents(NamedTuple):
    """Distinct events, proved or estimated, the most probable first."""

    events: EventList
    at_least: Ints
    """How much of each one's `times` is proved."""
    probability: Floats
    """That exactly these vertices, and nobody else, were an event."""

    @property
    def nbytes(self) -> int:
        """The memory that it holds."""
        return sum(column.nbytes for column in self)
