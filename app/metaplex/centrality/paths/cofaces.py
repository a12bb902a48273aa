"""Distances for `WIDTH` nodes at once by walking through the facets, with no list of pairs.

A step from i to j through a facet f costs p(f) q(j), whichever i it comes from. So a facet of k
faces needs k reads and k writes, where its arcs would need k(k-1). Facets are met in the order of
their vertices, in which their faces lie close together in memory.
"""

from typing import NamedTuple

import numpy as np

from metaplex.centrality.paths.lanes import (
    WIDTH,
    any_below,
    least,
    load,
    new_table,
    prefetch,
    splat,
    store,
)
from metaplex.centrality.paths.relaxation import NOISE
from metaplex.runtime.arrays import Floats, Ints, bare_kernel

_NEVER = -(1 << 30)
_AHEAD = 12
_WATCHED, _HARDLY = 4096, 0.004
_TICK = 6
"""Time is counted in 64s of facets, so that it fits 32 bits."""


class Cofaces(NamedTuple):
    """One component's facets, each with its faces, and the two factors of a step's cost."""

    starts: Ints
    faces: Ints
    of_facets: Floats
    of_faces: Floats

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.of_faces)


class Walker:
    """Scratch space for one thread. After `walk`, `table[node, lane]` is a distance."""

    def __init__(self, cofaces: Cofaces) -> None:
        self._cofaces = cofaces
        self.table = new_table(cofaces.size)

    def walk(self, ends: Ints, backward: bool, roughly: bool, most_passes: int = 1 << 30) -> bool:
        """From some nodes or, `backward`, to them. False if it gave up.

        `roughly` stops once all nodes are reached, and a pass has hardly shortened anything.
        """
        ends, changed = np.resize(ends, WIDTH), np.full(self._cofaces.size, _NEVER, np.int32)
        self.table[:] = np.inf
        self.table[ends, np.arange(WIDTH)], changed[ends] = 0.0, 0
        watched = self.table[:: 1 + len(self.table) // _WATCHED]
        for turn in range(most_passes):
            before = watched.copy()
            if not _pass(self._cofaces, self.table, changed, turn % 2 == 1, backward):
                return True
            if roughly and np.isfinite(before).all():
                shares = np.divide(watched, before, out=np.ones_like(before), where=before > 0)
                if 1 - shares.mean() < _HARDLY and self.table.max() < np.inf:
                    return True
        return False


@bare_kernel
def _pass(cofaces: Cofaces, table: Floats, changed: Ints, falling: bool, backward: bool) -> int:
    """Visit the facets with a face that has changed since their last visit. Returns the changes.

    `changed` holds the time of each node's last change. Passes go to and fro, and each begins at
    time 0, so a facet that comes at time t was last visited at about -t.
    """
    starts, faces, of_facets, of_faces = cofaces
    count, changes = len(of_facets), 0
    for step in range(count):
        facet, now = count - 1 - step if falling else step, step >> _TICK
        low, high, latest = np.uint64(starts[facet]), np.uint64(starts[facet + 1]), _NEVER
        for at in range(low, high):
            latest = max(latest, changed[np.uint32(faces[at])])
        if latest < -now - 2:
            continue
        ahead = min(max(facet + (-_AHEAD if falling else _AHEAD), 0), count - 1)
        for at in range(np.uint64(starts[ahead]), np.uint64(starts[ahead + 1])):
            prefetch(table, np.uint32(faces[at]))
        factor, best = of_facets[facet], splat(np.inf)
        before, after = factor * backward, factor * (not backward)
        for at in range(low, high):
            face = np.uint32(faces[at])
            best = least(load(table, face) + splat(before * of_faces[face]), best)
        for at in range(low, high):
            face = np.uint32(faces[at])
            old, new = load(table, face), best + splat(after * of_faces[face])
            gained = any_below(new * splat(NOISE), old)
            store(table, face, least(new, old))
            changed[face] = max(changed[face], _NEVER + gained * (now - _NEVER))
            changes += gained
    for node in range(len(changed)):
        changed[node] = max(changed[node] - (count >> _TICK), _NEVER)
    return changes
