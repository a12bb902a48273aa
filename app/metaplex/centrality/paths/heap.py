"""A 4-ary min-heap of nodes in which a key can be lowered, for use inside kernels.

`keys` and `nodes` hold the heap; `slots[node]` is the node's place in it, or -1. The caller
keeps the size, which lets it live in a register.
"""

from typing import NamedTuple

import numpy as np

from metaplex.runtime.arrays import Floats, Ints, helper


class Heap(NamedTuple):
    """The arrays of an empty or partly filled heap."""

    keys: Floats
    nodes: Ints
    slots: Ints


def new_heap(capacity: int) -> Heap:
    """An empty heap for the nodes 0 to `capacity` - 1."""
    return Heap(np.empty(capacity), np.empty(capacity, np.int32), np.full(capacity, -1, np.int32))


@helper
def push(heap: Heap, size: int, node: int, key: float) -> int:
    """Add a node, or lower its key. Returns the new size."""
    keys, nodes, slots = heap
    at = np.int64(slots[node])
    if at < 0:
        at, size = np.int64(size), size + 1
    while at > 0 and keys[(at - 1) >> 2] > key:
        parent = (at - 1) >> 2
        keys[at], nodes[at] = keys[parent], nodes[parent]
        slots[nodes[at]] = at
        at = parent
    keys[at], nodes[at], slots[node] = key, node, at
    return size


@helper
def pop(heap: Heap, size: int) -> tuple[int, int]:
    """Remove the node of least key. Returns it and the new size."""
    keys, nodes, slots = heap
    top, size, at = nodes[0], size - 1, 0
    key, node = keys[size], nodes[size]
    while 4 * at + 1 < size:
        first = 4 * at + 1
        # A child past the end reads the key being placed, which never moves up.
        second, third, fourth = min(first + 1, size), min(first + 2, size), min(first + 3, size)
        left = second if keys[second] < keys[first] else first
        right = fourth if keys[fourth] < keys[third] else third
        least = right if keys[right] < keys[left] else left
        if keys[least] >= key:
            break
        keys[at], nodes[at] = keys[least], nodes[least]
        slots[nodes[at]] = at
        at = least
    keys[at], nodes[at], slots[node] = key, node, at
    slots[top] = -1
    return top, size
