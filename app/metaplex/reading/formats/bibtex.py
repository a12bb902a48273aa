"""BibTeX and BibLaTeX. bibtexparser reads entries and single names, and pylatexenc accents."""

import logging
import re
from functools import cache, lru_cache
from typing import Any

from metaplex.errors import InputError, quoted
from metaplex.reading.bibliographies import cells, records
from metaplex.reading.bibliographies.schemas import Schema
from metaplex.reading.documents import Document
from metaplex.reading.reader import Reader
from metaplex.reading.request import Request
from metaplex.reading.tables.table import Parts

_ENTRY = re.compile(rb"(?m)^[ \t]*@[A-Za-z]+\s*[{(][^,\n=]*(?:,\s*[\w-]+\s*)?=")
_COMMENTED_OUT = re.compile(r"(?m)^[ \t]*%+[ \t]*(?:@|[\w-]+[ \t]*=|\}[ \t]*$).*")
_DELIMITER = re.compile(r'(?<!\\)[{}"#]')
_AND_OR_BRACE = re.compile(r"(?i)\\.|[{}]|(?<=\s)(?P<and>and)(?=\s)")
_IN_BRACES = r"(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*"
_HIGHLIGHT = re.compile(
    rf"""(?x)
      \\(?: text(?:bf|it|sc|sl|rm|sf|tt) | emph | underline | uline | ul | hl | mkbib[a-z]+
          | (?:textcolor|colorbox|href) (?:\[\w*\])? \{{[^{{}}]*\}} ) \s* \{{({_IN_BRACES})\}}
    | \{{ \s* \\(?: (?:bf|it|sc|em|bfseries|itshape)\b | color (?:\[\w*\])? \{{[^{{}}]*\}} )
      \s*+ ({_IN_BRACES})\}}
    """
)
_MOST_HIGHLIGHTS = 4
_SPECIAL_LETTER = re.compile(r"\\(?:[lLoOij]|ss|aa|AA|ae|AE|oe|OE|dh|DH|th|TH)(?=[},\\]|$)")
_SUPERSCRIPT = re.compile(rf"\$(?:\{{\}})?\^[^$]*\$|\\textsuperscript\{{{_IN_BRACES}\}}")
_FOOTNOTE_MARK = re.compile(r"(?<![*†‡])[*†‡]++(?!\w)")
_MACRO = re.compile(r'[^\s{}"=]*')

# Their complaints reach the user as errors.
logging.getLogger("bibtexparser").setLevel(logging.CRITICAL)
logging.getLogger("pylatexenc").setLevel(logging.CRITICAL)


def matches(document: Document) -> bool:
    """Match a line such as `@article{key,` and a first field."""
    return bool(_ENTRY.search(document.opening))


def read(document: Document, request: Request) -> Parts:
    """Read each entry as an event."""
    from bibtexparser import model
    from bibtexparser.entrypoint import parse_string

    text = _COMMENTED_OUT.sub("", document.data.decode().replace("\ufeff", ""))
    macros: dict[str, str] = {}
    entries = []
    for found in parse_string(text, parse_stack=[]).blocks:
        # A repeated key, of an entry or of a field, is no reason to lose the entry.
        block = getattr(found, "ignore_error_block", None) or found
        try:
            if isinstance(block, model.ParsingFailedBlock):
                raise ValueError("is cut short, or its braces or commas do not match")
            if isinstance(block, model.String):
                macros[block.key.lower()] = _expand(block.value, macros, strict=False)
            elif isinstance(block, model.Entry):
                entries.append(_fields(block.fields, macros))
        except ValueError as error:
            place = f"the entry in line {(block.start_line or 0) + 1:,}"
            raise document.error(f"{place} {error}. Fix it, or remove it.") from None
    return records.from_records(document.name, entries, _SCHEMA, request)


def _fields(fields: list[Any], macros: dict[str, str]) -> dict[str, str]:
    """Some publishers repeat `keywords` or `author` for each value."""
    entry: dict[str, str] = {}
    for field in fields:
        name = field.key.rpartition("\n")[2].strip().lower()  # A comment may stand before it.
        value = _expand(field.value, macros, strict=name == "author")
        if name == "author" and name in entry:
            entry[name] += f" and {value}"
        elif name in _SCHEMA.keywords and name in entry:
            entry[name] += f"; {value}"
        else:
            entry.setdefault(name, value)
    return entry


def _expand(value: str, macros: dict[str, str], strict: bool) -> str:
    """The text of `{a} # "b" # macro`. Unless `strict`, an unknown macro stands for itself."""
    texts = []
    for piece in _concatenated(value):
        if piece[:1] + piece[-1:] in ("{}", '""'):
            texts.append(piece[1:-1])
        elif not _MACRO.fullmatch(piece):
            raise ValueError(f"has no braces around {quoted(piece)}")
        elif strict and piece and piece.lower() not in macros:
            raise ValueError(f"uses {quoted(piece)}, which no @string above it defines")
        else:
            texts.append(macros.get(piece.lower(), piece))
    return "".join(texts)


def _concatenated(value: str) -> list[str]:
    """The pieces between the `#` signs that stand outside braces and quotation marks."""
    pieces = []
    start = depth = 0
    in_quotes = False
    for match in _DELIMITER.finditer(value):
        mark = match[0]
        is_outside = depth == 0 and not in_quotes
        if is_outside and mark == "#":
            pieces.append(value[start : match.start()].strip())
            start = match.end()
        elif is_outside and value[start : match.start()].strip():
            raise ValueError(f"lacks a comma in {quoted(value[start:])}")
        elif mark == '"' and depth == 0:
            in_quotes = not in_quotes
        else:
            depth += (mark == "{") - (mark == "}")
    return [*pieces, value[start:].strip()]


def _plain_text(latex: str) -> str:
    """`M{\\"u}ller` is `Müller`. Only text with a command needs the slow converter."""
    if "\\" not in latex:
        return cells.tidy(re.sub("[{}]", "", latex).replace("~", " "))
    escaped = re.sub(r"(?<!\\)([%&])", r"\\\1", latex)
    try:
        return cells.tidy(_converter().latex_to_text(escaped))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return cells.tidy(latex)  # It fails on some commands that lack their arguments.


@cache
def _converter() -> Any:
    from pylatexenc.latex2text import LatexNodes2Text

    return LatexNodes2Text()


def _people(text: str) -> list[str]:
    """Split at each `and` outside braces. bibtexparser would drop the `\\O` of `and \\O ster`."""
    names = []
    start = depth = 0
    for match in _AND_OR_BRACE.finditer(text):
        depth += (match[0] == "{") - (match[0] == "}")
        if match["and"] and depth == 0:
            names.append(text[start : match.start()])
            start = match.end()
    return [_person(name.strip()) for name in [*names, text[start:]]]


def _without_markup(name: str) -> str:
    """A list of one's own papers highlights some names, and marks equal contributions."""
    name = _SPECIAL_LETTER.sub(r"{\g<0>}", name)  # Or it would run into what comes to follow it.
    for _ in range(_MOST_HIGHLIGHTS):
        name = _HIGHLIGHT.sub(lambda match: match[1] or match[2] or "", name)
    return _SUPERSCRIPT.sub("", name)


@lru_cache(maxsize=10_000)
def _person(name: str) -> str:
    """Given names come first, so that `Finch, Ada` and `Ada Finch` are one."""
    from bibtexparser.middlewares.names import parse_single_name_into_parts

    name = _without_markup(name)
    if "," not in name or " and " in name:
        return _plain_name(name)
    parts = parse_single_name_into_parts(name, strict=False)
    if parts.jr and cells.SUFFIX.fullmatch(" ".join(parts.first)):  # `Finch, Ada, Jr.`
        parts.first, parts.jr = parts.jr, parts.first
    if parts.jr and not cells.SUFFIX.fullmatch(_plain_text(" ".join(parts.jr))):
        raise InputError(
            f"The BibTeX name {quoted(name)} has too many commas. Write 'and' between people, and "
            "braces around the name of a group."
        )
    return _plain_name(parts.merge_first_name_first)


def _plain_name(latex: str) -> str:
    return _FOOTNOTE_MARK.sub("", _plain_text(latex)).strip()


def _keywords(text: str) -> list[str]:
    return cells.keywords(_plain_text(text), min_commas=1)


_KEYWORD_FIELDS = ("author_keywords", "keywords", "keyword", "keywords-plus")
_SCHEMA = Schema(
    "bibtex",
    "BibTeX",
    authors=("author",),
    keywords=_KEYWORD_FIELDS,
    titles=("title",),
    record_ids=("unique-id",),
    split=lambda text: cells.at_semicolons(_plain_text(text)),
    splitters={"author": _people, "editor": _people, **dict.fromkeys(_KEYWORD_FIELDS, _keywords)},
    plain_text=_plain_text,
)
READER = Reader("text", matches, read, holds_groups=True)
