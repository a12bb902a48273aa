"""In place of a rule, for an input that lists its simplices: those and their faces are admitted."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from metaplex.core import budget, contribution
from metaplex.core.closure import faces_of
from metaplex.core.complex import Complex, Level
from metaplex.errors import InputError, counted
from metaplex.network.events import EventList
from metaplex.network.network import Network
from metaplex.network.notice import Notice
from metaplex.options import BuildOptions
from metaplex.rules.rule import Admission, Rule
from metaplex.rules.whole_groups import WholeGroups
from metaplex.runtime.arrays import Ints


class GivenSimplices(Rule):
    """It infers nothing, so there are no candidates and no threshold."""

    def prepare(self, network: Network, options: BuildOptions) -> Network:
        """Add the edges of the given simplices."""
        simplices = [*(network.groups or ()), network.edges]
        level_sizes = [len(network.ids)]
        widest = max(rows.shape[1] for rows in simplices)
        budget.check_faces(options, level_sizes, widest, options.highest_dim)
        edges = faces_of(simplices, 2, partial(budget.check, options, level_sizes, given=True))
        if network.link_weights is not None and len(network.link_weights) != len(edges):
            raise InputError(
                "Some edges of the given simplices have no link weight. Give each one, or none.",
                "invalid_link_weight",
            )
        return replace(network, edges=edges)

    def admit(self, network: Network, options: BuildOptions, levels: list[Level]) -> Admission:
        """Weigh the downward closure of the given simplices."""
        levels = contribution.weigh(network, options, _closure(network, options))
        return Admission(levels, {}, _notices(network.groups or [], options))

    def whole_groups(self, complex_: Complex, seed: int) -> WholeGroups:
        """The given simplices that lie in no other."""
        network = complex_.network
        return WholeGroups.among(network, EventList.of_tables(network.groups or []))

    def verdict(self, complex_: Complex, vertices: Ints, row: int) -> dict[str, Any]:
        """A set is a simplex just if the input holds it."""
        return self.verdict_of_edge(complex_, vertices, row)


GIVEN = GivenSimplices()


def _closure(network: Network, options: BuildOptions) -> Iterator[Ints]:
    """The faces of each dimension from 1 up."""
    yield network.edges
    simplices = network.groups or []
    level_sizes = [len(network.ids), len(network.edges)]
    widest = max((rows.shape[1] for rows in simplices), default=0)
    for size in range(3, min(widest, options.highest_dim + 1) + 1):
        faces = faces_of(simplices, size, partial(budget.check, options, level_sizes, given=True))
        level_sizes.append(len(faces))
        yield faces


def _notices(simplices: list[Ints], options: BuildOptions) -> list[Notice]:
    notices = []
    highest = options.highest_dim
    too_large = sum(len(rows) for rows in simplices if rows.shape[1] > highest + 1)
    if too_large:
        groups = counted(too_large, "given group")
        message = f"Kept only the faces up to dimension {highest} of {groups}."
        notices.append(Notice("max_dim", message))
    if options.rule != "mean" or options.theta_factor != 1:
        message = "The simplices were given, so no inclusion rule was applied."
        notices.append(Notice("rule_unused", message))
    return notices
