"""What each database calls a record's fields, and the headers that its tables are known by."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import product

from metaplex.reading.bibliographies import cells
from metaplex.reading.tables.table import normalise

Splitter = Callable[[str], list[str]]


@dataclass(frozen=True)
class Schema:
    """The fields of one kind of export. Of several names for a field, the first is preferred."""

    format: str
    title: str
    authors: tuple[str, ...]
    keywords: tuple[str, ...]
    titles: tuple[str, ...]
    dois: tuple[str, ...] = ("DOI",)
    record_ids: tuple[str, ...] = ()
    author_ids: tuple[str, ...] = ()
    group_authors: tuple[str, ...] = ()
    split: Splitter = cells.at_semicolons
    splitters: Mapping[str, Splitter] = field(default_factory=dict)
    """For the fields whose lists `split` would misread."""
    plain_text: Callable[[str], str] = str
    """Takes the markup out of a title."""
    signatures: tuple[tuple[str, ...], ...] = ()
    """A table is of this kind if it has all the headers of one of these."""


SCOPUS = Schema(
    "scopus",
    "Scopus",
    authors=("Author full names", "Authors"),
    keywords=("Author Keywords", "Index Keywords"),
    titles=("Title",),
    record_ids=("EID",),
    author_ids=("Author(s) ID", "Author Ids"),
    splitters={"Authors": cells.scopus_authors, "Author Keywords": cells.keywords},
    signatures=(
        ("Authors", "Author(s) ID"),
        ("Authors", "EID"),
        ("Authors", "Title", "Source title", "Cited by"),
        ("Author full names", "Title"),
        ("Author Keywords", "Index Keywords"),
        ("Author Keywords", "EID"),
    ),
)
WEB_OF_SCIENCE = Schema(
    "wos",
    "Web of Science",
    authors=("AF", "AU"),
    keywords=("DE", "ID"),
    titles=("TI",),
    dois=("DI",),
    record_ids=("UT",),
    group_authors=("CA",),
    splitters={"DE": cells.keywords},
    signatures=tuple(product(("AU", "AF"), ("TI",), ("SO", "PY", "UT"))),
)
WEB_OF_SCIENCE_EXCEL = Schema(
    "wos",
    "Web of Science",
    authors=("Author Full Names", "Authors"),
    keywords=("Author Keywords", "Keywords Plus"),
    titles=("Article Title",),
    record_ids=("UT (Unique WOS ID)", "UT (Unique ID)"),
    group_authors=("Group Authors",),
    splitters={"Author Keywords": cells.keywords},
    signatures=(("Authors", "Article Title", "Source Title"), ("Authors", "UT (Unique WOS ID)")),
)
OPENALEX = Schema(
    "openalex",
    "OpenAlex",
    authors=(
        "authorships.author.display_name",
        "authorships.raw_author_name",
        "author_names",
        "Author",
    ),
    keywords=("keywords.display_name", "Keyword", "concepts.display_name", "Concept"),
    titles=("display_name", "Title"),
    record_ids=("id", "Work ID"),
    author_ids=("authorships.author.id", "author_ids", "Author IDs"),
    split=cells.at_bars,
    signatures=(
        ("authorships.author.display_name",),
        ("authorships.raw_author_name",),
        ("authorships.author.id",),
        ("display_name", "keywords.display_name"),
        ("display_name", "author_names", "author_ids"),
        ("Title", "Author", "Author IDs"),
        ("Title", "Author", "Citation count", "Open access"),
    ),
)
IEEE = Schema(
    "ieee",
    "IEEE Xplore",
    authors=("Authors",),
    keywords=("Author Keywords", "IEEE Terms"),
    titles=("Document Title",),
    record_ids=("PDF Link",),
    splitters={"Author Keywords": cells.keywords},
    signatures=(("Document Title", "Authors", "Publication Title"), ("Authors", "IEEE Terms")),
)
PUBMED = Schema(
    "pubmed",
    "PubMed",
    authors=("Authors",),
    keywords=(),
    titles=("Title",),
    record_ids=("PMID",),
    splitters={"Authors": cells.pubmed_authors},
    signatures=(("PMID", "Authors", "Citation"), ("PMID", "Authors", "First Author")),
)
_SIGNATURES = [
    (set(map(normalise, signature)), schema)
    for schema in (WEB_OF_SCIENCE, WEB_OF_SCIENCE_EXCEL, SCOPUS, OPENALEX, IEEE, PUBMED)
    for signature in schema.signatures
]


def of_headers(headers: Iterable[str]) -> Schema | None:
    """The kind of export that has these headers. Two columns, or a target, make a list of edges."""
    present = set(map(normalise, headers)) - {""}
    if len(present) < 3 or "target" in present:
        return None
    return next((schema for signature, schema in _SIGNATURES if signature <= present), None)
