"""Works from OpenAlex's API or snapshot: a page, a list of pages or of works, or JSON Lines."""

from typing import Any

from metaplex.network.ids import as_id
from metaplex.reading.bibliographies import records, schemas
from metaplex.reading.documents import Document, expect_objects
from metaplex.reading.reader import Reader
from metaplex.reading.request import Request
from metaplex.reading.tables.table import Parts

_AUTHORS = "authorships.author.display_name"
_PATHS = (
    "id",
    "doi",
    "title",
    "display_name",
    "publication_year",
    _AUTHORS,
    "authorships.author.id",
    "authorships.institutions.display_name",
    "authorships.countries",
    "keywords.display_name",
    "concepts.display_name",
    "topics.display_name",
    "referenced_works",
)


def matches(document: Document) -> bool:
    """Match works that have authors or keywords."""
    return any(map(_is_work, _works(document.json)[:100]))


def read(document: Document, request: Request) -> Parts:
    """Flatten the works into the columns of OpenAlex's own CSV export, and read those."""
    works = expect_objects(document, _works(document.json), "the works")
    options = request.options
    named = [name for name in (options.item, *(options.event or ())) if name]
    paths = [*_PATHS, *(name for name in named if name not in ("authors", "keywords"))]
    rows = [_flatten(work, paths) for work in works]
    return records.from_records(document.name, rows, schemas.OPENALEX, request)


def _works(value: Any) -> list[Any]:
    works: list[Any] = []
    for element in value if isinstance(value, list) else [value]:
        is_page = isinstance(element, dict) and isinstance(element.get("results"), list)
        works += element["results"] if is_page else [element]
    return works


def _is_work(value: Any) -> bool:
    if not isinstance(value, dict):
        return False
    has_openalex_id = "openalex.org/W" in str(value.get("id"))
    return isinstance(value.get("authorships"), list) or (has_openalex_id and "keywords" in value)


def _flatten(work: dict[str, Any], paths: list[str]) -> dict[str, str]:
    values = {path: _values(work, path) for path in paths if path in work or "." in path}
    raw_names = _values(work, "authorships.raw_author_name")
    if len(raw_names) == len(values[_AUTHORS]):
        pairs = zip(values[_AUTHORS], raw_names, strict=True)
        values[_AUTHORS] = [name or raw_name for name, raw_name in pairs]
    if work.get("is_authors_truncated"):
        values[_AUTHORS].append("et al.")
    return {path: "|".join(listed) for path, listed in values.items() if any(listed)}


def _values(value: Any, path: str) -> list[str]:
    """All that a path such as `authorships.author.id` leads to. What is missing is ''."""
    if isinstance(value, list):
        return [text for element in value for text in _values(element, path)]
    if not isinstance(value, dict):
        return ["" if path else as_id(value).replace("|", " ")]
    key, _, rest = (path or "display_name").partition(".")
    return _values(value.get(key), rest)


READER = Reader("json", matches, read)
