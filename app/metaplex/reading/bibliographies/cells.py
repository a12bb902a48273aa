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
        if names and _completes(names[-1], piece):
            names[-1] += f", {piece}"
        else:
            names.append(piece)
    begins_with_whole_name = "." in names[0] or _ends_in_initials(names[0])
    return [text] if len(names) == 2 and not begins_with_whole_name else names


def _completes(name: str, piece: str) -> bool:
    """Whether a piece is the initials of the name before it, or its `Jr.`."""
    if _INITIALS.fullmatch(piece) or SUFFIX.fullmatch(piece):
        return True
    return piece.isupper() and len(piece) < 6 and not name.endswith(".")


def pubmed_authors(text: str) -> list[str]:
    """`Finch A, Wren B; Moss, Fern and Lichen Group.`: a semicolon sets off a group author."""
    names = []
    for run in text.removesuffix(".").split(";"):
        pieces = [piece.strip() for piece in run.split(",")]
        are_people = 2 * sum(map(_ends_in_initials, pieces)) >= len(pieces)
        names += pieces if are_people else [run]
    return names


def _ends_in_initials(name: str) -> bool:
    match = _SURNAME_AND_INITIALS.fullmatch(name)
    return match is not None and (match[1].isupper() or bool(SUFFIX.fullmatch(match[1])))
