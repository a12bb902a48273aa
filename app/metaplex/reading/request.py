"""What a reader is told besides the file itself."""

from typing import NamedTuple

from metaplex.options import BuildOptions, ReadOptions
from metaplex.reading.tables.grid import IdColumns
from metaplex.registry import RULES


class Request(NamedTuple):
    """The user's options, and the cells of a vertex table that came with the network."""

    options: ReadOptions = ReadOptions()
    building: BuildOptions = BuildOptions()
    vertices: IdColumns = IdColumns([])

    @property
    def two_mode(self) -> bool:
        """Whether the user says that sources and targets are different kinds of thing."""
        return self.options.input_format == "bipartite" or self.building.project is not None

    @property
    def projects(self) -> bool:
        """Whether the options ask for events, whose members are then linked."""
        return bool(self.building.project or self.options.item or self.finds_events)

    @property
    def finds_events(self) -> bool:
        """Whether the rule needs events, and no option says which side holds their members."""
        is_told = self.building.project or self.options.item
        return RULES[self.building.rule].reads_events and not is_told

    @property
    def reads_counts(self) -> bool:
        """Whether the weights in the files are to be taken as counts of events."""
        return RULES[self.building.rule].reads_links and not self.projects
