"""The members of each record: its authors, its keywords, or the items of any other field."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import chain

from metaplex.errors import counted, first_few, quoted
from metaplex.network.ids import as_id
from metaplex.network.notice import Notice
from metaplex.reading.bibliographies import cells
from metaplex.reading.bibliographies.schemas import Schema
from metaplex.reading.tables.lists import CONTAINERS
from metaplex.reading.tables.table import Table, normalise

_NO_VALUE = ("", "NA", "None")
"""As R and Python write an empty cell."""
_NO_AUTHOR = re.compile(r"(?i)\[?(no authors? .*(available|listed)|anon(ymous)?)[.,]?\]?")
_ET_AL = re.compile(r"(?i)(?:^|[ ,]+)(?:et\.? al\.?|and others)$|^others$|^\.\.\.$|^…$")
_ID_AFTER_NAME = re.compile(r"(.*?) ?\((\d+)\)")
_AUTHOR_ID = re.compile(r"(?:https?://\S+/)?(A?\d+)")
_NO_AUTHOR_ID = ("A9999999999", "A5317838346")
"""OpenAlex gives these to all the authors whom it has not identified, or has deleted."""


@dataclass
class Members:
    """The ids in each record, and what the user should be told of them."""

    noun: str
    column: int
    lists: list[list[str]]
    labels: dict[str, str] = field(default_factory=dict)
    caveat: str = ""
    notices: list[Notice] = field(default_factory=list)


class Fields:
    """A table of records, seen through its schema."""

    def __init__(self, table: Table, schema: Schema, separator: str | None = None) -> None:
        self.table = table
        self.schema = schema
        self._separator = separator

    def columns(self, names: Iterable[str]) -> list[int]:
        """The columns of these names that hold anything, in the names' order."""
        present = [column for name in names for column in self.table.named([normalise(name)])]
        return [column for column in present if any(map(as_id, self.table.columns[column]))]

    def texts(self, column: int) -> list[str]:
        """A column's cells."""
        texts = [cells.tidy(as_id(cell)) for cell in self.table.columns[column].tolist()]
        return ["" if text in _NO_VALUE else text for text in texts]

    def first_texts(self, names: Iterable[str]) -> list[str]:
        """For each record, the first of these fields that it has."""
        found = [""] * len(self.table)
        for column in self.columns(names):
            found = [old or new for old, new in zip(found, self.texts(column), strict=True)]
        return found

    def lists(self, column: int) -> list[list[str]]:
        """Each cell's items. Empty ones are kept, since names and ids correspond by position."""
        header = normalise(self.table.headers[column])
        splitters = {normalise(name): split for name, split in self.schema.splitters.items()}
        split = splitters.get(header, self.schema.split)
        lists = []
        for cell, text in zip(self.table.columns[column], self.texts(column), strict=True):
            if isinstance(cell, CONTAINERS):
                items = list(cell)
            elif self._separator:
                items = text.split(self._separator)
            else:
                items = split(text.removesuffix(";"))
            lists.append([as_id(item) for item in items] if text else [])
        return lists

    def first_lists(self, columns: Iterable[int]) -> list[list[str]]:
        """For each record, the first of these lists that it has."""
        found: list[list[str]] = [[] for _ in range(len(self.table))]
        for column in columns:
            if all(found):
                break
            found = [old or new for old, new in zip(found, self.lists(column), strict=True)]
        return found


def read(fields: Fields, item: str | None) -> Members:
    """Read what `item` asks for: `authors`, `keywords`, or a field by the file's name for it."""
    schema = fields.schema
    if item in (None, "authors"):
        return _authors(fields)
    if item == "keywords":
        return _keywords(fields, _required(fields, schema.keywords, "keywords")[0])
    if not fields.table.named([item.casefold()]) and item.casefold() in ("authors", "keywords"):
        return read(fields, item.casefold())
    column = fields.table.find(item, "item")
    if column in fields.columns(schema.author_ids):
        return _authors(fields)
    if column in fields.columns(schema.authors):
        return _authors_by_name(fields, column, fields.lists(column))
    if column in fields.columns(schema.keywords):
        return _keywords(fields, column)
    return _with_one_spelling(Members("items", column, fields.lists(column)), str.casefold)


def _required(fields: Fields, names: tuple[str, ...], noun: str) -> list[int]:
    columns = fields.columns(names)
    if columns:
        return columns
    if names:
        how_to_fix = f"Export the records again with {quoted(names[0])}"
    else:
        how_to_fix = f"Save the records in {fields.schema.title}'s own format, which has them"
    others = first_few(filter(None, fields.table.headers), 20)
    raise fields.table.error(
        f"no record has {noun}. {how_to_fix}, or set item to one of {others}.", "unknown_column"
    )


def _keywords(fields: Fields, column: int) -> Members:
    # MEDLINE marks a major topic with a star.
    lists = [[word.strip("* ") for word in words] for words in fields.lists(column)]
    return _with_one_spelling(Members("keywords", column, lists), str.casefold)


def _authors(fields: Fields) -> Members:
    schema = fields.schema
    columns = _required(fields, schema.authors + schema.author_ids, "authors")
    names = fields.first_lists(fields.columns(schema.authors))
    ids = fields.first_lists(fields.columns(schema.author_ids))
    for row, listed in enumerate(names):
        matches = [_ID_AFTER_NAME.fullmatch(name) for name in listed]
        if schema.author_ids and any(matches):
            ids[row] = [match[2] if match else "" for match in matches]
    ids = [list(map(_author_id, listed)) for listed in ids]
    if any(map(any, ids)):
        return _authors_by_id(fields, columns[0], names, ids)
    groups = fields.first_lists(fields.columns(schema.group_authors))
    everyone = [people + group for people, group in zip(names, groups, strict=True)]
    return _authors_by_name(fields, columns[0], everyone)


def _authors_by_name(fields: Fields, column: int, names: list[list[str]]) -> Members:
    members = Members(
        "authors",
        column,
        [list(map(_author_name, listed)) for listed in names],
        caveat="Names are not disambiguated: two people of one name are one vertex, and one "
        "person under two names is two.",
        notices=_shortened_lists(names),
    )
    return _with_one_spelling(members, _name_key)


def _authors_by_id(
    fields: Fields, column: int, names: list[list[str]], ids: list[list[str]]
) -> Members:
    """An author is the database's id, or the name where there is none."""
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    lists = []
    unmatched = 0
    for listed, record_ids in zip(names, ids, strict=True):
        record_names = [_author_name(name) for name in listed if not _ET_AL.fullmatch(name)]
        if not any(record_ids):
            lists.append(record_names)
        elif len(record_ids) == len(record_names):
            pairs = list(zip(record_ids, record_names, strict=True))
            lists.append([id_ or name for id_, name in pairs])
            for id_, name in filter(all, pairs):
                spellings[id_][name] += 1
        else:
            lists.append(record_ids)
            unmatched += bool(record_names)
    notices = _shortened_lists(names)
    if unmatched:
        message = f"Names and ids differ in number in {counted(unmatched, 'record')}"
        notices.append(Notice("unmatched_authors", f"{message}; took the ids alone."))
    caveat = f"An author is {fields.schema.title}'s id, and the name is its label."
    without_id = set(chain.from_iterable(lists)).difference(chain.from_iterable(ids), [""])
    if without_id:
        caveat += (
            f" {counted(len(without_id), 'name')} had no id ({first_few(sorted(without_id), 2)}), "
            "and those are not disambiguated."
        )
    labels = {id_: _commonest(counts) for id_, counts in spellings.items()}
    return Members("authors", column, lists, labels, caveat, notices)


def _author_id(text: str) -> str:
    match = _AUTHOR_ID.fullmatch(text)
    return match[1] if match and match[1] not in _NO_AUTHOR_ID else ""


def _author_name(text: str) -> str:
    """A name without what databases add to it. A placeholder is ''."""
    if match := _ID_AFTER_NAME.fullmatch(text):
        text = match[1]
    if text in _NO_VALUE or _NO_AUTHOR.fullmatch(text):
        return ""
    return _ET_AL.sub("", text).rstrip(",")


def _name_key(name: str) -> str:
    """`FINCH, A B` is `Finch, A.B.`."""
    return " ".join(re.sub(r"[.,]", " ", name).casefold().split())


def _shortened_lists(names: list[list[str]]) -> list[Notice]:
    shortened = sum(any(map(_ET_AL.search, listed)) for listed in names)
    if not shortened:
        return []
    message = f"The list of authors is cut short, as by 'et al.', in {counted(shortened, 'record')}"
    return [Notice("shortened_authors", f"{message}; took those that are named.")]


def _with_one_spelling(members: Members, key: Callable[[str], str]) -> Members:
    """Write all that have one key in their commonest spelling."""
    by_key: dict[str, Counter[str]] = defaultdict(Counter)
    for spelling, count in Counter(chain.from_iterable(members.lists)).items():
        by_key[key(spelling)][spelling] = count
    varied = sorted(sorted(counts) for counts in by_key.values() if len(counts) > 1)
    if not varied:
        return members
    chosen = {name: _commonest(by_key[key(name)]) for name in chain.from_iterable(varied)}
    members.lists = [[chosen.get(name, name) for name in listed] for listed in members.lists]
    message = (
        f"Merged the spellings of {counted(len(varied), members.noun[:-1])}, such as "
        f"{first_few(varied[0], 3)}."
    )
    members.notices.append(Notice("merged_spellings", message))
    return members


def _commonest(counts: Counter[str]) -> str:
    """A tie goes to the lower case, whatever the records' order."""
    return max(counts, key=lambda spelling: (counts[spelling], spelling))
