"""Derive a metaplex: the same metaplex without some vertices or edges, or with other weights."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from metaplex.core.complex import Complex
from metaplex.errors import InputError, braced, counted, quoted
from metaplex.network import totals
from metaplex.network.assembly import restrict
from metaplex.network.ids import as_id, listed_ids
from metaplex.network.network import Network
from metaplex.network.notice import Notice
from metaplex.network.weights import HEAVIEST, LIGHTEST
from metaplex.options import APPLIED_WHILE_READING, revised
from metaplex.registry import RULES
from metaplex.rules.construction import construct, rule_of
from metaplex.runtime.arrays import Bools, Ints

_LEAST_LIMIT = 1_500_000


@dataclass(frozen=True)
class Changes:
    """What to change. `options` are build options that take the place of the old ones."""

    remove_vertices: Any = ()
    remove_edges: Iterable[Any] = ()
    weights: Mapping[Any, Any] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)


class DerivationKey(NamedTuple):
    """Some changes, as a key. A `rule` comes with its default threshold, unless one is given."""

    rule: str | None = None
    theta_factor: float | None = None
    min_probability: float | None = None
    without: tuple[str, ...] = ()
    weights: tuple[tuple[str, float], ...] = ()
    link_measure: str | None = None
    listed_from: int | None = None
    min_count: int | None = None
    strictness: float | None = None

    def __bool__(self) -> bool:
        return self != DerivationKey()

    def of(self, complex_: Complex) -> Complex:
        """The changed metaplex. Its size is bounded, since many are tried in a row."""
        limit = max(_LEAST_LIMIT, 3 * sum(map(len, complex_.levels)))
        limit = min(limit, complex_.options.max_simplices or limit)
        options: dict[str, Any] = {"max_simplices": limit}
        if self.rule:
            options |= {"rule": self.rule, "theta_factor": 1.0, "min_probability": None}
            options |= {"min_count": 1, "strictness": 0.0}
        for name, value in self._asdict().items():
            if name not in ("rule", "without", "weights") and value is not None:
                options[name] = value
        if self.without or self.weights:
            return derive(complex_, Changes(self.without, (), dict(self.weights), options))
        # The same network keeps what its counts have proved.
        derived = construct(complex_.network, revised(asdict(complex_.options), options))
        return _with_totals_notice(complex_, derived)


def derive(complex_: Complex, changes: Changes) -> Complex:
    """Build anew from the changed network. A given complex loses what holds a removed part."""
    if late := [name for name in APPLIED_WHILE_READING if name in changes.options]:
        raise InputError(f"{late[0]} applies while the input is read. Build from the input again.")
    kept_vertices, kept_edges = _kept(complex_, changes)
    rule = changes.options.get("rule", complex_.options.rule)
    other_rule = not isinstance(rule, str) or rule != complex_.options.rule
    if other_rule or not (kept_vertices.all() and kept_edges.all()):
        complex_ = rule_of(complex_).before_change(complex_)
    network = complex_.network
    events = network.events
    changed = _with_weights(network, changes.weights)
    changed = replace(
        changed,
        recorded_gaps=changed.gaps.marking("thinned", network.edges[~kept_edges]),
        edges=network.edges[kept_edges],
        link_weights=None if network.link_weights is None else network.link_weights[kept_edges],
        groups=None if network.groups is None else _surviving(complex_, kept_edges),
        events=None if events is None else events.without_edges(network.edges[~kept_edges]),
    )
    changed = restrict(changed, kept_vertices)
    changed = replace(changed, notices=(_notice(network, changed, len(changes.weights)),))
    changed = _without_stale_fractions(complex_, changed, kept_edges)
    options = {**changes.options, "drop_lone_vertices": False}  # Those left alone are kept.
    custom = None if "rule" in options else complex_.custom_rule
    if callable(options.get("rule")):
        custom = options["rule"]
        options["rule"] = "mean"
    derived = construct(changed, revised(asdict(complex_.options), options), custom)
    return _with_totals_notice(complex_, derived)


def _with_totals_notice(original: Complex, derived: Complex) -> Complex:
    """Proofs rest on the totals, so a metaplex derived under counts says what it took as those."""
    is_said = any(notice.code in totals.NOTICE_CODES for notice in derived.notices)
    if is_said or not RULES[derived.options.rule].reads_links or derived.network.groups is not None:
        return derived
    notices = [notice for notice in original.notices if notice.code in totals.NOTICE_CODES]
    if not notices and not RULES[original.options.rule].reads_links:
        notices = totals.about_former_weights(derived.network)
    return replace(derived, notices=(*derived.notices, *notices)) if notices else derived


def _kept(complex_: Complex, changes: Changes) -> tuple[Bools, Bools]:
    """Which vertices and which edges the changes do not name for removal."""
    network = complex_.network
    vertices = np.full(len(network.ids), True)
    for vertex in listed_ids(changes.remove_vertices):
        vertices[network.find([vertex])] = False
    edges = np.full(len(network.edges), True)
    for edge in changes.remove_edges:
        dim, row = complex_.find(edge)
        if dim != 1:
            raise InputError(f"{quoted(edge)} is no edge. Name two vertices.")
        edges[row] = False
    if not vertices.any():
        raise InputError("The graph is empty: every vertex was removed.", "empty_graph")
    return vertices, edges


def _notice(before: Network, after: Network, new_weights: int) -> Notice:
    lost_vertices = len(before.ids) - len(after.ids)
    lost_edges = len(before.edges) - len(after.edges)
    if not (lost_vertices or lost_edges or new_weights):
        return Notice("derived", "Derived from the same vertices and edges, with other options.")
    removed = f"{counted(lost_vertices, 'vertex', 'vertices')} and {counted(lost_edges, 'edge')}"
    message = f"Derived by removing {removed}, and changing {counted(new_weights, 'weight')}."
    return Notice("derived", message)


def _with_weights(network: Network, given: Mapping[Any, Any]) -> Network:
    """Members keep their proportions."""
    weights = network.weights.copy()
    members = network.members
    for vertex, weight in given.items():
        if not isinstance(weight, Real) or not LIGHTEST <= float(weight) <= HEAVIEST:
            raise InputError(
                f"The new weight of {quoted(vertex)} must be positive and finite, not "
                f"{quoted(weight)}. To take a vertex out, remove it.",
                "invalid_weight",
            )
        weights[network.find([vertex])] = weight
    if members is not None:
        scale = (weights / network.weights)[members.vertices]
        members = members._replace(weights=members.weights * scale)
    weighed = [network.positions[as_id(vertex)] for vertex in given]
    # A thinned vertex's counts may have been added up wrongly, which no new total mends.
    trusted = [vertex for vertex in weighed if not network.gaps.thinned[vertex]]
    gaps = network.gaps.marking("unweighed", trusted, False)
    return replace(network, weights=weights, members=members, recorded_gaps=gaps)


def _surviving(complex_: Complex, kept: Bools) -> list[Ints]:
    groups = []
    for dim, level in enumerate(complex_.levels[1:], 1):
        if dim > 1:
            kept = np.asarray(kept[level.faces].all(axis=1))
        groups.append(level.vertices[kept])
    return [rows for rows in groups if len(rows)]


def _without_stale_fractions(complex_: Complex, changed: Network, kept_edges: Bools) -> Network:
    """A face that loses one of its cofaces goes back to the default contribution."""
    network = complex_.network
    removed_edges = [set(ends) for ends in network.ids[network.edges[~kept_edges]].tolist()]
    stale = {
        frozenset(entry.face)
        for entry in changed.fractions
        if not changed.positions.keys() >= {*entry.simplex}
        or any(edge <= {*entry.simplex} for edge in removed_edges)
    }
    if not stale:
        return changed
    message = f"Dropped the explicit fractions of {counted(len(stale), 'face')}, such as "
    notice = Notice("dropped_fractions", f"{message}{braced(min(map(sorted, stale)))}.")
    fractions = tuple(entry for entry in changed.fractions if frozenset(entry.face) not in stale)
    return replace(changed, fractions=fractions, notices=(*changed.notices, notice))
