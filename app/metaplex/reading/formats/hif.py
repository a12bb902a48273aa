"""The Hypergraph Interchange Format. Files are checked against its schema, restated here."""

from collections.abc import Callable, Mapping
from typing import Any

from metaplex.errors import InputError, quoted
from metaplex.network.ids import as_id
from metaplex.reading import exported, records
from metaplex.reading.documents import Document
from metaplex.reading.reader import Reader
from metaplex.reading.request import Request
from metaplex.reading.tables.table import Parts
from metaplex.writing.recipe import RECIPE_KEY

Check = tuple[Callable[[Any], bool], str]
"""A test of a value, and what it demands in words."""
_ID: Check = (
    lambda value: type(value) in (str, int) or (type(value) is float and value.is_integer()),
    "text or a whole number",
)
_NUMBER: Check = (lambda value: type(value) in (int, float), "a number")
_OBJECT: Check = (lambda value: isinstance(value, dict), "an object")
_LIST: Check = (lambda value: isinstance(value, list), "a list")
_DIRECTION: Check = (lambda value: value in ("head", "tail"), "head or tail")
_NETWORK_TYPE: Check = (
    lambda value: value in ("undirected", "directed", "asc"),
    "undirected, directed or asc",
)
_OPTIONAL_FIELDS = {"weight": _NUMBER, "attrs": _OBJECT}
_RECORDS = {
    "incidences": ({"edge": _ID, "node": _ID}, _OPTIONAL_FIELDS | {"direction": _DIRECTION}),
    "nodes": ({"node": _ID}, _OPTIONAL_FIELDS),
    "edges": ({"edge": _ID}, _OPTIONAL_FIELDS),
}
_OPTIONAL_TOP_LEVEL = {
    "network-type": _NETWORK_TYPE,
    "metadata": _OBJECT,
    "nodes": _LIST,
    "edges": _LIST,
}


def matches(document: Document) -> bool:
    """Match either of the keys that only HIF has."""
    value = document.json
    return isinstance(value, dict) and ("incidences" in value or "network-type" in value)


def read(document: Document, request: Request) -> Parts:
    """Read the hyperedges as a given complex, or as a graph if all are pairs and not `asc`."""
    name = document.name
    hif = document.json
    _check(name, "the file", hif, {"incidences": _LIST}, _OPTIONAL_TOP_LEVEL)
    for key, (required, optional) in _RECORDS.items():
        for index, record in enumerate(hif.get(key, ())):
            _check(name, f"{key}[{index}]", record, required, optional)

    groups: dict[str, dict[str, None]] = {}  # The inner dicts are ordered sets.
    for incidence in hif["incidences"]:
        group = groups.setdefault(as_id(incidence["edge"]), {})
        group[as_id(incidence["node"])] = None
    nodes = [(as_id(node["node"]), _attributes(node)) for node in hif.get("nodes", ())]
    unlisted = {node for group in groups.values() for node in group} - {id_ for id_, _ in nodes}
    nodes += [(node, {}) for node in sorted(unlisted)]
    edge_attributes = {as_id(edge["edge"]): _attributes(edge) for edge in hif.get("edges", ())}
    hyperedges = [(list(group), edge_attributes.get(edge, {})) for edge, group in groups.items()]

    recipe = hif.get("metadata", {}).get(RECIPE_KEY)
    is_complex = hif.get("network-type") == "asc"
    parts = records.hypergraph_parts(
        "hif", name, nodes, hyperedges, is_complex, quiet=recipe is not None
    )
    parts.group_names = list(groups)
    if recipe is not None:
        exported.restore(parts, recipe, name)
    return parts


def _attributes(record: Mapping[str, Any]) -> dict[str, Any]:
    attributes = dict(record.get("attrs", {}))
    if "weight" in record:
        attributes["weight"] = record["weight"]
    return attributes


def _check(
    name: str, where: str, record: Any, required: dict[str, Check], optional: dict[str, Check]
) -> None:
    def schema_error(problem: str) -> InputError:
        message = f"{name} breaks the HIF schema: {where} {problem}. Fix it."
        return InputError(message, "invalid_hif")

    if not isinstance(record, dict):
        raise schema_error("is not an object")
    for key in required:
        if key not in record:
            raise schema_error(f"lacks `{key}`")
    for key, value in record.items():
        check = required.get(key) or optional.get(key)
        if check is None:
            raise schema_error(f"has the unknown key {quoted(key)}")
        is_valid, expected = check
        if not is_valid(value):
            raise schema_error(f"has {quoted(value)} as `{key}`, which must be {expected}")


READER = Reader("json", matches, read)
