"""Read a user's inputs into a draft, for the library, the command and uploads alike."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import pandas as pd
import pyarrow as pa

from metaplex.errors import InputError, quoted
from metaplex.network.draft import Draft
from metaplex.network.network import Fraction
from metaplex.network.notice import Notice
from metaplex.options import BuildOptions, ReadOptions, names, parse
from metaplex.reading import (
    documents,
    edge_rows,
    event_inputs,
    files,
    frames,
    objects,
    records,
    suspicious_ids,
    two_mode,
    unused_options,
    vertex_rows,
)
from metaplex.reading.request import Request
from metaplex.reading.source import Source, Upload
from metaplex.reading.tables import count_columns, header, lists
from metaplex.reading.tables.grid import Grid, IdColumns
from metaplex.reading.tables.table import Parts, Table
from metaplex.reading.unpacking import load
from metaplex.registry import RULES
from metaplex.runtime.progress import report

_MANY_ROWS = 5_000_000
_OF_EDGES = ("table", "bipartite")
"""The values of `input_format` that say what edges mean, whatever holds them."""


@dataclass(frozen=True)
class Inputs:
    """What a user brings. Each is a path, an upload or a Python object."""

    edges: Any = None
    vertices: Any = None
    members: Any = None
    simplices: Any = None
    fractions: Any = None


def read(inputs: Inputs, request: Request, limit: int) -> Draft:
    """Read all the inputs. `limit` bounds each file's size in bytes."""
    draft = read_with_parts(inputs, request, limit)[0]
    if draft.memberships is not None and len(draft.memberships.members) > _MANY_ROWS:
        pa.default_memory_pool().release_unused()  # Or the tables' memory would outlast them.
    return draft


def read_with_parts(inputs: Inputs, request: Request, limit: int) -> tuple[Draft, Parts]:
    """Return the draft, and the tables that it was made from."""
    report("Reading")
    loaded = load_files(inputs, limit)
    given = request.options
    notices: list[Notice] = []
    vertex_input = _VertexInput(loaded.vertices, request.options, notices)
    request = request._replace(vertices=vertex_input.cells)
    parts = _network(loaded, request)
    request = _with_defaults(request, parts, loaded.vertices is not None)
    parts, request = event_inputs.with_events(parts, request)
    draft = Draft(
        notices=parts.notices,
        exported_sizes=parts.counts,
        gaps=dict(parts.gaps),
        event_totals=parts.event_totals,
        saved_events=parts.saved_events,
        classifier_edition=parts.classifier_edition,
        origin=parts.origin,
        taken={"format": parts.format},
        fractions=parts.fractions if loaded.fractions is None else _fractions(loaded.fractions),
        options={
            name: value for name, value in parts.defaults.items() if name not in names(ReadOptions)
        },
    )
    if loaded.vertices is not None:
        draft.gaps["unweighed"] = False
    _add_network(draft, parts, request)
    max_event_size = request.building.max_event_size or parts.defaults.get("max_event_size")
    if max_event_size and draft.memberships is None:
        raise InputError("max_event_size applies to a projection. Set project or item too.")
    if draft.memberships is not None and loaded.vertices is None:
        two_mode.check_shared(draft.memberships, draft.names)
    if loaded.vertices is not None:
        if parts.vertices is not None and parts.vertices.has_key_columns and not draft.memberships:
            draft.names = pa.concat_arrays([draft.names, parts.vertices.ids(0)])
        listed = vertex_input.parts(IdColumns([draft.names]))
        parts.vertices = listed.vertices
        parts.members = listed.members
        parts.applied |= vertex_input.applied
    if loaded.members is not None:
        parts.members = _members(loaded.members, request.options, draft, parts.applied)
    _add_vertices(draft, parts, request)
    draft.notices += notices
    draft.notices += unused_options.notices(given, _applied(draft, parts, given))
    draft.taken |= parts.taken
    draft.weights_declined = request.options.weight == "none"
    if "weight" in draft.taken and not draft.memberships:
        file_names = [table.name for table in (parts.edges, parts.vertices) if table is not None]
        about_links = parts.link_kind or " ".join(file_names)
        draft.totals_column = count_columns.as_totals(draft.taken["weight"], about_links)
    return draft, parts


def load_files(inputs: Inputs, limit: int) -> Inputs:
    """Unpack the inputs that are files, so that they can be read more than once."""
    return Inputs(*(_load_if_file(getattr(inputs, name), limit) for name in names(Inputs)))


def read_groups(groups: Any, request: Request, limit: int) -> Parts:
    """Sets of vertices: a list of them, a file with one a line, HIF, or an XGI object."""
    groups = _load_if_file(groups, limit)
    if isinstance(groups, Source):
        return files.read_groups(groups, request)
    if isinstance(groups, pd.DataFrame):
        return frames.groups_of_frame(groups, request)
    if hasattr(groups, "edges"):
        return objects.network_parts(groups, request)
    return objects.group_parts(groups, "simplices")


def _with_defaults(request: Request, parts: Parts, vertices_given: bool) -> Request:
    """Fill the options that the user left out with those that the file implies."""
    defaults = {name: parts.defaults.get(name) for name in names(ReadOptions)}
    if vertices_given:  # These describe the file's own vertices, which are replaced.
        defaults |= {"weight": None, "id": None, "decimal": None}
    unset = [name for name in defaults if getattr(request.options, name) is None]
    options = replace(request.options, **{name: defaults[name] for name in unset})
    building = request.building
    if building.rule == BuildOptions.rule and parts.counts is None and "rule" in parts.defaults:
        rule = parts.defaults["rule"]  # A request's body in a file may ask for its events.
        if isinstance(rule, str) and rule in RULES and RULES[rule].reads_events:
            building = replace(building, rule=rule)
    if building.project is None and parts.defaults.get("project"):
        building = parse(BuildOptions, asdict(building) | {"project": parts.defaults["project"]})
    return request._replace(options=options, building=building)


def _add_network(draft: Draft, parts: Parts, request: Request) -> None:
    if parts.events is not None:
        two_mode.add_events(draft, parts.events, request)
        parts.applied.add("missing_id")
        if parts.format in ("table", "groups", "xlsx", "frame", "objects", "json"):
            suspicious_ids.add_notices(draft, request)
        return
    if request.building.project and parts.counts is not None:
        raise InputError("An exported metaplex is not two-mode. Leave out project.")
    edge_rows.add_edges(draft, parts, request)
    if parts.groups is not None:
        two_mode.add_groups(draft, parts.groups)


def _applied(draft: Draft, parts: Parts, options: ReadOptions) -> set[str]:
    """The reading options that some step heeded."""
    applied = set(parts.applied)
    if draft.vertices is not None:
        applied |= {"id", "label", "weight"}
    if options.weight == "none":
        applied.add("weight")
    if "weight" in draft.taken or draft.link_weights is not None or draft.members is not None:
        applied.add("decimal")
    if options.item_separator == lists.WHOLE:
        applied.add("item_separator")
    is_edges = parts.edges is not None and parts.groups is None
    if options.input_format == parts.format or (options.input_format in _OF_EDGES and is_edges):
        applied.add("input_format")
    return applied


class _VertexInput:
    """The vertices, read in two steps.

    Their cells help to find the edges' columns, and the edges' ids then help to find their header.
    """

    def __init__(self, vertices: Any, options: ReadOptions, notices: list[Notice]) -> None:
        self._options = options
        self._notices = notices
        self._content: Any = None
        self.cells = IdColumns([])
        self.applied: set[str] = set()
        if isinstance(vertices, Source):
            self._content = files.read_table(vertices, options, notices, self.applied)
            first = 0 if isinstance(self._content, Table) else 1  # A grid may have a header.
            self.cells = IdColumns([column.iloc[first:] for column in self._content.columns])
        elif vertices is not None:
            self._content = objects.vertex_parts(vertices)
            self.cells = IdColumns(self._content.vertices.columns)

    def parts(self, edge_ids: IdColumns) -> Parts:
        if isinstance(self._content, Parts):
            return self._content
        table = _with_header(self._content, self._options, edge_ids, self._notices)
        if not len(table):
            raise table.error("it lists no vertex. Give the right file, or none.", "empty_graph")
        return Parts("table", vertices=table)


def _with_header(
    cells: Grid | Table, options: ReadOptions, ids: IdColumns, notices: list[Notice]
) -> Table:
    return cells if isinstance(cells, Table) else header.vertex_table(cells, options, ids, notices)


def _load_if_file(given: Any, limit: int) -> Any:
    if isinstance(given, os.PathLike):
        given = os.fspath(given)
    return load(given, limit) if isinstance(given, str | Upload) else given


def _network(loaded: Inputs, request: Request) -> Parts:
    if loaded.simplices is not None:
        if loaded.edges is not None:
            raise InputError("Give edges or simplices, not both. A simplex may be a pair.")
        return read_groups(loaded.simplices, request, 0)
    if isinstance(loaded.edges, Source):
        return files.read_network(loaded.edges, request)
    if isinstance(loaded.edges, Parts):
        return loaded.edges
    return objects.network_parts([] if loaded.edges is None else loaded.edges, request)


def _members(members: Any, options: ReadOptions, draft: Draft, applied: set[str]) -> Table:
    if not isinstance(members, Source):
        return records.member_table(members)
    cells = files.read_table(members, replace(options, vertex_sheet=None), draft.notices, applied)
    return _with_header(cells, ReadOptions(), IdColumns([draft.names]), draft.notices)


def _add_vertices(draft: Draft, parts: Parts, request: Request) -> None:
    options = request.options
    if parts.vertices is not None and len(parts.vertices):
        vertex_rows.add_vertices(
            draft, parts.vertices, request, has_members=parts.members is not None
        )
    elif options.weight not in (None, "none") and len(draft.names):
        raise InputError(
            f"weight names the column {quoted(options.weight)} of a vertex table, but no vertices "
            "were given. Give them too; for a column of the edge table, set link_weight.",
            "unknown_column",
        )
    if parts.members is not None:
        vertex_rows.add_members(draft, parts.members, options)


def _fractions(given: Any) -> tuple[Fraction, ...]:
    if isinstance(given, Source):
        given = documents.decode(given, None, []).json
    if isinstance(given, pd.DataFrame):
        given = given.to_dict("records")
    if isinstance(given, Mapping):
        given = [(*key, share) if isinstance(key, tuple) else key for key, share in given.items()]
    return records.parse_fractions(given)
