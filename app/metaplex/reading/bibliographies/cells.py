"""Take a record's list of authors or keywords apart, as each database writes it."""

import html
import re

_SEMICOLON = re.compile(r"(?<!\.CO);")  # Wiley's older DOIs end as `3.0.CO;2-X` does.
_KEYWORD_COMMA = re.compile(r",(?!\d)")  # `1,3-butadiene` is one keyword.
_ENTITY = re.compile(r"&#?\w+;")
SUFFIX = re.compile(r"[JS]n?r\.?|I{2,3}\.?|IV\.?|\d(?:st|nd|rd|th)\.?")
_INITIALS = re.compile(r"(?:[^\W\d_]{1,2}(?:\.[ -]*|-))+")
_SURNAME_AND_INITIALS = re.compile(r".+ (\w{1,4})")


def tidy(text: str) -> str:
    """Resolve `&amp;` and the like, and make each run of blanks one space."""
    return " ".join(_ENTITY.sub(lambda entity: html.unescape(entity[0]), text).split())


def at_semicolons(text: str) -> list[str]:
    """`Finch, Ada; Wren, Bo`."""
    return _SEMICOLON.split(text)


def at_bars(text: str) -> list[str]:
    """`Ada Finch|Bo Wren`. Scripts that imitate OpenAlex's export often write semicolons."""
    return text.split("|") if "|" in text else at_semicolons(text)


def keywords(text: str, min_commas: int = 2) -> list[str]:
    """Some authors type all their keywords in one box, with commas. `Muscle, Skeletal` is one."""
    pieces = _KEYWORD_COMMA.split(text)
    if ";" in text or len(pieces) <= min_commas:
        return at_semicolons(text)
    return pieces


def mesh_headings(text: str) -> list[str]:
    """The descriptors alone: `*Asthma/drug therapy` is `Asthma`."""
    return [heading.partition("/")[0] for heading in at_semicolons(text)]


def scopus_authors(text: str) -> list[str]:
    """`Finch A.; Wren B.`, and in older exports `Finch A., Wren B.` or `Finch, A., Wren, B.`."""
    if ";" in text:
        return at_semicolons(text)
    names: list[str] = []
    for piece in map(str.strip, text.split(",")):
        if names and (_INITIALS.fullmatch(piece) or SUFFIX.fullmatch(piece)):
            names[-1] += f", {piece}"
        else:
            names.append(piece)
    is_surname_and_given_name = len(names) == 2 and "." not in names[0]
    return [text] if is_surname_and_given_name else names


def pubmed_authors(text: str) -> list[str]:
    """`Finch A, Wren B; Moss, Fern and Lichen Group.`: a semicolon sets off a group author."""
    names = []
    for run in text.removesuffix(".").split(";"):
        pieces = [piece.strip() for piece in run.split(",")]
        are_people = 2 * sum(map(_is_pubmed_person, pieces)) >= len(pieces)
        names += pieces if are_people else [run]
    return names


def _is_pubmed_person(name: str) -> bool:
    match = _SURNAME_AND_INITIALS.fullmatch(name)
    return match is not None and (match[1].isupper() or bool(SUFFIX.fullmatch(match[1])))
