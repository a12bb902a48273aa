"""JSON and XML text as values, within limits. Several formats are written in each."""

import io
import re
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from metaplex.reading import json_text
from metaplex.reading.json_text import MalformedError
from metaplex.reading.source import Source

_JSON = re.compile(rb'\{\s*["}]|\[\s*[\[{\]]|\[\s*("[^"\n]*"|\d+)\s*,[^\n]*\][ \t]*(\n|$)')
_JSON_ENDINGS = (".json", ".hif", ".jsonl", ".ndjson", ".cyjs", ".cx", ".cx2")
_XML = re.compile(rb"<(!--|!DOCTYPE|\?xml|graphml|gexf|[\w:]+[^<>]*>\s*<)")


def is_json(source: Source) -> bool:
    """Whether a text sets out to be JSON, or JSON Lines."""
    opening = source.opening
    named = source.suffix in _JSON_ENDINGS and opening[:1] in (b"{", b"[", b"")
    return named or bool(_JSON.match(opening))


def is_xml(source: Source) -> bool:
    """Whether a text sets out to be XML."""
    return bool(_XML.match(source.opening)) or source.suffix in (".graphml", ".gexf", ".xgmml")


def json_value(source: Source) -> Any:
    """The value in UTF-8 JSON text. JSON Lines give a list of their values."""
    try:
        return json_text.load(source.data, source.name)
    except MalformedError as error:
        first, _, rest = source.data.strip().partition(b"\n")
        if not (rest and error.why == "Extra data" and _is_whole(first)):
            line = source.data.count(b"\n", 0, error.at) + 1
            fault = f"it is not JSON: {error}, in line {line:,}. Mend it."
            raise source.error(fault, "malformed_json") from None
    lines = enumerate(io.BytesIO(source.data), 1)
    return [_line(source, at, line) for at, line in lines if line.strip()]


def records(source: Source, value: Any, what: str) -> list[dict[str, Any]]:
    """A value that must be a list of objects."""
    if not isinstance(value, list) or not all(isinstance(row, dict) for row in value):
        raise source.error(f"{what} must be a list of objects. Mend it.")
    return value


def mapping(source: Source, value: Any, what: str) -> dict[str, Any]:
    """A value that must be an object, if it is there."""
    if not isinstance(value, dict | None):
        raise source.error(f"{what} must be an object. Mend it.")
    return value or {}


def xml_root(source: Source) -> Element:
    """The root element, with no namespaces. Entities are refused, never expanded."""
    try:
        root: Element = ElementTree.fromstring(re.sub(rb"^\s*<\?xml[^>]*\?>", b"", source.data))
    except DefusedXmlException:
        raise source.error("it declares XML entities, which are not read. Remove them.") from None
    except (ParseError, LookupError, ValueError) as error:
        raise source.error(
            f"it is not well-formed XML: {error}. Mend it, or export it again."
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def only_graph(source: Source, root: Element) -> Element:
    """The one `graph` element under the root."""
    if len(graphs := root.findall("graph")) != 1:
        raise source.error(f"it holds {len(graphs)} graphs. Save exactly one in it.")
    return graphs[0]


def _is_whole(line: bytes) -> bool:
    try:
        json_text.load(line, "")
    except MalformedError:
        return False
    return True


def _line(source: Source, number: int, line: bytes) -> Any:
    try:
        return json_text.load(line, source.name)
    except MalformedError:
        fault = f"row {number} is not JSON, as each line of JSON Lines must be. Mend it."
        raise source.error(fault, "malformed_json") from None
