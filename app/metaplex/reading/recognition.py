"""Find a file's reader among `registry.INPUT_FORMATS`. A file that none matches is refused.

Binary formats are known by their first bytes. For text, `input_format` comes first, then the
content, then the name's suffix. Among the formats written in JSON or in XML, the content always
decides, so a file that was given the name of a related format is still read correctly.
"""

import re

from metaplex.errors import InputError, first_few, quoted
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading import unsupported
from metaplex.reading.documents import Document, decode
from metaplex.reading.reader import Reader, Syntax
from metaplex.reading.source import Source
from metaplex.registry import INPUT_FORMATS

_JSON_START = re.compile(rb'\{\s*["}]|\[\s*[\[{\]]|\[\s*("[^"\n]*"|\d+)\s*,[^\n]*\][ \t]*(\n|$)')
_XML_START = re.compile(rb"<(!--|!DOCTYPE|\?xml|graphml|gexf|[\w:]+[^<>]*>\s*<)")


def recognise(
    source: Source, options: ReadOptions, notices: list[Notice], as_table: bool = False
) -> tuple[Reader, Document]:
    """Return a file's reader, and the document to give it.

    With `as_table`, JSON is taken for a table even if it looks like a graph.
    """
    # "bipartite" says what the edges mean, and a file of any format can hold such edges.
    name = None if options.input_format == "bipartite" else options.input_format
    requested: Reader | None = INPUT_FORMATS.load(name) if name else None

    raw = Document(source.name, source.data, source.limit)
    if reader := _first_match("binary", raw, requested):
        return reader, raw
    if requested and requested.syntax == "binary":
        raise source.error(f"it is not in the format {name}. Leave out input_format.")
    unsupported.refuse_binary(source)

    document = decode(source, options.encoding, notices)
    if requested and requested.syntax == "text" and not requested.is_fallback:
        return requested, document
    # Groups and the like can be JSON too. Only "table" insists on delimited text.
    is_json = name != "table" and _looks_like_json(document)
    if is_json or (requested and requested.syntax == "json"):
        reader = _json_table_reader(document) if as_table else _json_reader(document, requested)
        return reader, document
    if name == "groups":
        for reader in _readers("text").values():
            if reader.holds_groups and reader.matches(document):
                return reader, document
    if requested and requested.syntax == "text":
        return requested, document
    unsupported.refuse_text(document)
    if _looks_like_xml(document) or (requested and requested.syntax == "xml"):
        return _xml_reader(document, requested), document
    return _text_reader(document), document


def _readers(syntax: Syntax) -> dict[str, Reader]:
    """The readers of one syntax by name, in the registry's order but with fallbacks last."""
    readers: dict[str, Reader] = {name: INPUT_FORMATS.load(name) for name in INPUT_FORMATS}
    names = [name for name, reader in readers.items() if reader.syntax == syntax]
    names.sort(key=lambda name: readers[name].is_fallback)
    return {name: readers[name] for name in names}


def _first_match(syntax: Syntax, document: Document, requested: Reader | None) -> Reader | None:
    readers = list(_readers(syntax).values())
    if requested in readers and not requested.is_fallback:
        readers.insert(0, requested)
    return next((reader for reader in readers if reader.matches(document)), None)


def _has_suffix_of(syntax: Syntax, document: Document) -> bool:
    return any(document.suffix in INPUT_FORMATS[name].suffixes for name in _readers(syntax))


def _looks_like_json(document: Document) -> bool:
    if _JSON_START.match(document.opening):
        return True
    return document.opening[:1] in (b"{", b"[", b"") and _has_suffix_of("json", document)


def _looks_like_xml(document: Document) -> bool:
    return bool(_XML_START.match(document.opening)) or _has_suffix_of("xml", document)


def _text_reader(document: Document) -> Reader:
    readers = _readers("text")
    specific = {name: reader for name, reader in readers.items() if not reader.is_fallback}
    for reader in specific.values():
        if reader.matches(document):
            return reader
    for name, reader in specific.items():
        if document.suffix in INPUT_FORMATS[name].suffixes:
            return reader
    for reader in readers.values():
        if reader.is_fallback and reader.matches(document):
            return reader
    opening = quoted(document.opening[:200].decode(errors="ignore"))
    raise document.error(
        f"it opens with {opening}, and is neither a table nor in another format that metaplex "
        "knows. Save the network as CSV or GraphML; or, if it is a table, set input_format to "
        "table.",
        "unknown_format",
    )


def _xml_reader(document: Document, requested: Reader | None) -> Reader:
    if reader := _first_match("xml", document, requested):
        return reader
    *others, last = [INPUT_FORMATS[name].title for name in _readers("xml")]
    raise document.error(
        f"it is XML with the root {quoted(document.xml.tag)}, and not {', '.join(others)} or "
        f"{last}. Save the network as one of those, or as CSV.",
        "unknown_format",
    )


def _json_reader(document: Document, requested: Reader | None) -> Reader:
    if reader := _first_match("json", document, requested):
        return reader
    raise _unknown_json_error(document)


def _json_table_reader(document: Document) -> Reader:
    for reader in _readers("json").values():
        if reader.read_table and (reader.is_fallback or reader.matches(document)):
            return reader
    raise _unknown_json_error(document)


def _unknown_json_error(document: Document) -> InputError:
    if isinstance(document.json, dict):
        subject = f"its keys ({first_few(document.json) or 'none'}) are"
    else:
        subject = "its shape is"
    return document.error(
        f"{subject} neither HIF's, which needs `incidences`, nor a node-link graph's, which needs "
        "`nodes` and `links` or `edges`, nor that of a list of flat rows. Save it as one of those.",
        "unknown_format",
    )
