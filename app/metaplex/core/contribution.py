"""Fractional weight contribution maps: how a face splits its weight among its cofaces."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from metaplex.core.complex import Level, locate
from metaplex.errors import InputError, NotFoundError, braced, counted
from metaplex.network.network import Fraction, Network
from metaplex.options import BuildOptions
from metaplex.runtime.arrays import Floats, Ints

_SUM_TOLERANCE = 1e-9
"""Typed fractions such as 0.3333333333 may miss 1 by this. They are then scaled to add up."""


def weigh(network: Network, options: BuildOptions, simplices: Iterable[Ints]) -> list[Level]:
    """Spread the vertices' weight over sorted simplices of dimension 1, 2, ..., closed downward."""
    count = len(network.ids)
    points = np.arange(count, dtype=np.int32)[:, None]
    levels = [Level(points, np.empty((count, 0), np.int32), np.empty((count, 0)), network.weights)]
    for vertices in simplices:
        if not len(vertices):
            break
        faces = _boundary_rows(levels, vertices)
        levels.append(spread(network, options, levels, vertices, faces))
    return levels


def _boundary_rows(levels: Sequence[Level], vertices: Ints) -> Ints:
    """The faces of simplices one dimension above `levels`, as in `Level.faces`."""
    if len(levels) == 1:
        return vertices[:, ::-1].copy()
    faces = np.empty(vertices.shape, np.int32)
    faces[:, -1] = locate(levels, vertices[:, :-1])
    for k in range(len(levels)):
        prefix_without_k = levels[-1].faces[faces[:, -1], k]
        faces[:, k] = levels[-1].extending(prefix_without_k, vertices[:, -1])
    return faces


def spread(
    network: Network, options: BuildOptions, below: Sequence[Level], vertices: Ints, faces: Ints
) -> Level:
    """The next level: each simplex weighs the sum of its faces' contributions."""
    boundary = below[-1]
    rows = faces.astype(np.intp)  # NumPy would convert them for each of three uses.
    if len(below) == 1 and options.contribution == "proportional":
        fractions = _proportional(network, faces)
    else:
        coface_counts = np.maximum(np.bincount(rows.ravel()), 1)
        fractions = (1 / coface_counts).take(rows)
    level = Level(vertices, faces, fractions, np.empty(len(faces)))
    given = [entry for entry in network.fractions if len(entry.face) == len(below)]
    if given:
        level = replace(level, fractions=_explicit(network, [*below, level], given))
    np.einsum("ij,ij->i", level.fractions, boundary.weights.take(rows), out=level.weights)
    return level


def check_fractions_used(network: Network, dim: int) -> None:
    """Refuse explicit fractions that no dimension of the finished complex has used."""
    for entry in network.fractions:
        if entry.fraction != 0 and not 1 <= len(entry.face) <= dim:
            raise _invalid_map(
                entry.face, "i", "it is no face of any simplex, so it can give nothing"
            )


def _proportional(network: Network, faces: Ints) -> Floats:
    """Each vertex splits its weight in proportion to its edges' link weights."""
    links = network.link_weights
    if links is None or len(links) != len(faces):
        raise InputError(
            "A proportional contribution needs every edge's own weight. Name the column with "
            "link_weight, or give edges as [u, v, weight].",
            "invalid_link_weight",
        )
    not_positive = links <= 0
    if not_positive.any():
        raise InputError(
            f"A proportional contribution needs positive link weights, which "
            f"{counted(int(not_positive.sum()), 'edge')} lack, first "
            f"{braced(network.ids[network.edges[not_positive.argmax()]])}. Remove or reweigh them.",
            "invalid_link_weight",
        )
    strength = np.bincount(faces.ravel(), np.repeat(links, 2))
    return np.divide(links[:, None], strength[faces])


def _explicit(network: Network, levels: Sequence[Level], given: Sequence[Fraction]) -> Floats:
    """Put given fractions in place of the default ones, under the paper's three conditions."""
    level, boundary = levels[-1], levels[-2]
    explicit = np.full(level.faces.shape, np.nan)
    for entry in given:
        slot = _find_slot(network, levels, entry)
        if slot is None:
            if entry.fraction != 0:
                why = f"it gives {entry.fraction} to {braced(entry.simplex)}, which is not "
                raise _invalid_map(
                    entry.face, "i", why + "an admitted simplex that has it as a face"
                )
        elif not 0 < entry.fraction <= 1:
            why = f"its fraction for {braced(entry.simplex)} is {entry.fraction}, outside (0, 1]"
            raise _invalid_map(entry.face, "ii", why)
        elif not np.isnan(explicit[slot]):
            raise _invalid_map(
                entry.face, "iii", f"it has two fractions for {braced(entry.simplex)}"
            )
        else:
            explicit[slot] = entry.fraction
    filled = ~np.isnan(explicit)
    totals = np.bincount(level.faces[filled], explicit[filled], len(boundary))
    left_out = np.argwhere((totals[level.faces] > 0) & ~filled)
    if len(left_out):
        row, k = left_out[0]
        why = f"it gives nothing to {braced(network.ids[level.vertices[row]])}, which contains it"
        raise _invalid_map(network.ids[boundary.vertices[level.faces[row, k]]].tolist(), "ii", why)
    wrong_total = (totals > 0) & (np.abs(totals - 1) > _SUM_TOLERANCE)
    if wrong_total.any():
        face = wrong_total.argmax()
        why = f"its fractions add up to {totals[face]:.12g}, not 1"
        raise _invalid_map(network.ids[boundary.vertices[face]].tolist(), "iii", why)
    return np.where(filled, explicit / totals[level.faces], level.fractions)


def _find_slot(
    network: Network, levels: Sequence[Level], entry: Fraction
) -> tuple[int, int] | None:
    """Where an entry belongs in the top level's `fractions`; None if it has no place there."""
    try:
        face = network.find(entry.face)
        simplex = network.find(entry.simplex)
    except NotFoundError as error:
        raise InputError(f"In the fractions of {braced(entry.face)}: {error}", error.code) from None
    extra = [k for k, vertex in enumerate(simplex.tolist()) if vertex not in face]
    if len(simplex) != len(levels) or len(extra) != 1:
        return None
    row = int(locate(levels, simplex[None])[0])
    return (row, extra[0]) if row >= 0 else None


def _invalid_map(face: Sequence[str], condition: str, why: str) -> InputError:
    return InputError(
        f"The face {braced(face)} breaks condition ({condition}) of a contribution map: {why}. "
        "Give a face a positive fraction for each simplex that contains it, adding up to 1.",
        "invalid_fractions",
    )
