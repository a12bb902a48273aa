"""The options of a build, declared once for the library, the command and the REST API.

The command reads these declarations to print its help, so nothing heavy is imported here.
"""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from functools import cache
from numbers import Integral
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeVar

from metaplex.errors import InputError, quoted
from metaplex.registry import EXPORT_FORMATS, INPUT_FORMATS, MEASURES, RULES

if TYPE_CHECKING:
    ExportFormat = str
    InputFormat = str
    Measure = str
    Rule = str
else:
    ExportFormat = EXPORT_FORMATS.literal()
    InputFormat = INPUT_FORMATS.literal()
    Measure = MEASURES.literal()
    Rule = RULES.literal()

Order = Literal["desc", "asc"]
SortColumn = Literal["weight", "count", "expected", "q_value"]
Style = Literal["table", "json", "csv"]
LinkMeasure = Literal[
    "count", "jaccard", "dice", "cosine", "association", "equivalence", "fractional"
]
HIGHEST_DIM = 1000
DEFAULT_MAX_SIMPLICES = 5_000_000
_CUTS = ("min_link_weight", "link_density", "absolute_links")
SHAPING = ("project", "max_event_size", *_CUTS)
"""These make the network out of the input. Applied to that again, they would make another."""
APPLIED_WHILE_READING = ("missing_weight", "drop_lone_vertices", "merge_links", *SHAPING)
"""The build options that a derived metaplex cannot change."""
PACKED = re.compile(r"(\.(gz|bz2|xz|zip|tar|tgz))+$", re.IGNORECASE)
Options = TypeVar("Options")
_RULE_HELP = "Which candidate groups to admit. " + " ".join(
    f"{name}: {entry.admits}." for name, entry in RULES.items()
)


def option(description: str, default: Any = None, also: str = "", **bounds: float) -> Any:
    """A dataclass field with the help text and bounds that every interface shows.

    `also` names further types that the library accepts for it. After a change to an option, run
    `python -m scripts.generate_keywords`, which writes the form that type checkers read.
    """
    schema = {"description": description, **bounds}
    # pydantic takes the bounds from the metadata's own keys, and passes over the other two.
    return field(default=default, metadata={**schema, "schema": schema, "also": also})


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. What is left out is recognised from its name and content."""

    weight: str | None = option(
        "The column of vertex weights, or 'none' to give every vertex the weight 1. Any column is "
        "named by its header, or by its number from 1.",
        also="int",
    )
    id: str | None = option("The column of vertex ids, in the table of vertices.", also="int")
    label: str | None = option(
        "The column of vertex labels, which are shown beside the ids.", also="int"
    )
    source: str | None = option("The column that holds one end of each edge.", also="int")
    target: str | None = option("The column that holds the other end of each edge.", also="int")
    link_weight: str | None = option(
        "The column of link weights: the edges' own weights, such as co-occurrence counts.",
        also="int",
    )
    item: str | None = option(
        "In a table of events (hyperedges): the column of members, such as authors. A cell may "
        "hold a list.",
        also="int",
    )
    event: list[str] | None = option(
        "In a table of events: the column, or columns, that say which event a row belongs to. "
        "Without it, each row is an event.",
        also="str | int | list[int]",
    )
    item_separator: str | None = option(
        "The text between the members in one cell, such as ';', or 'none' if no cell is a list."
    )
    input_format: InputFormat | None = option(
        "The format or layout of the input, if it is not recognised."
    )
    header: bool | None = option(
        "Whether the first row of the table of edges or events names its columns."
    )
    separator: str | None = option(
        "What separates the columns: one character, 'tab', or 'blank' for runs of blanks."
    )
    decimal: Literal[".", ","] | None = option("The decimal mark in numbers.")
    encoding: str | None = option("The text encoding, such as 'cp1252'.")
    missing_id: str | None = option(
        "Text that stands for a missing vertex in an edge or an event, such as '-'."
    )
    sheet: str | None = option("In a workbook: the worksheet that holds the edges.")
    vertex_sheet: str | None = option("In a workbook: the worksheet that holds the vertices.")


@dataclass(frozen=True)
class BuildOptions:
    """How to turn a network into a metaplex. The defaults are the paper's."""

    __pydantic_config__: ClassVar[dict[str, Any]] = {"extra": "forbid"}

    missing_weight: Literal["drop"] | float | None = option(
        "What to do with a vertex that has no positive weight: 'drop' it, or give it this weight. "
        "By default it is an error."
    )
    drop_lone_vertices: bool = option("Drop the isolated vertices, which have no edge.", False)
    contribution: Literal["equal", "proportional"] = option(
        "How a vertex splits its weight among its edges: equally, or in proportion to their link "
        "weights.",
        "equal",
    )
    merge_links: Literal["sum", "mean", "max", "min"] | None = option(
        "How to combine the link weights of repeated or reversed edges. By default they are "
        "summed; the rule 'counts' works it out from the rows, or asks."
    )
    rule: Rule = option(_RULE_HELP, "mean", also="CustomRule")
    theta_factor: float = option(
        "Multiply the paper's threshold theta by this. A higher value is stricter.",
        1.0,
        ge=0,
        le=1e6,
    )
    max_dim: int | None = option(
        "The highest dimension to build: 2 stops at triangles, and 3 at tetrahedra. By default "
        "there is no limit, except that the rule 'counts' goes above 3 only while that is cheap.",
        ge=1,
        le=HIGHEST_DIM,
    )
    max_simplices: int | None = option(
        "Stop with an error if there would be more simplices than this. The default is the "
        "setting METAPLEX_MAX_SIMPLICES, or 5 million.",
        ge=1,
        le=2_000_000_000,
    )
    min_probability: float | None = option(
        "For the rule 'counts': the least probability to admit; 1 keeps only what is proved. By "
        "default each dimension is cut where the expected F1 score is best.",
        ge=0,
        le=1,
    )
    strictness: float = option(
        "For the rule 'counts': from -1, which admits every candidate, through 0, which keeps the "
        "usual cuts, to 1, which keeps only what is proved. A higher value never admits a new "
        "group.",
        0.0,
        ge=-1,
        le=1,
    )
    lone_events: bool | None = option(
        "For the rule 'counts': whether a vertex's total may include singleton events, such as "
        "papers with one author. By default it may; ruling that out proves more."
    )
    link_measure: LinkMeasure | None = option(
        "For the rule 'counts': whether the link weights are counts, a similarity index or "
        "fractional counts. By default this is recognised from the numbers."
    )
    listed_from: int | None = option(
        "For the rule 'counts': the input may lack pairs whose count is below this; 1 says that "
        "it lacks none. By default weak pairs are taken to be missing, unless some pair has the "
        "count 1.",
        ge=1,
        le=10**12,
    )
    min_count: int = option(
        "For the rule 'observed': admit a group if at least this many events contain it.",
        1,
        ge=1,
        le=10**12,
    )
    project: Literal["source", "target"] | None = option(
        "For two-mode (bipartite) data: the side to keep as vertices. Two of them are linked by "
        "the events, on the other side, that they share."
    )
    max_event_size: int | None = option(
        "For events or two-mode data: leave out the events with more members than this.",
        ge=2,
        le=2_000_000_000,
    )
    min_link_weight: float | None = option(
        "Keep only the edges whose link weight is at least this.", ge=-1e280, le=1e280
    )
    link_density: float | None = option(
        "Keep only the strongest edges, up to this share of all pairs of vertices.", gt=0, le=1
    )
    absolute_links: bool = option(
        "Use the absolute values of the link weights, as for correlations.", False
    )

    @property
    def highest_dim(self) -> int:
        """`max_dim`, or the limit that holds without one."""
        return self.max_dim or HIGHEST_DIM

    @property
    def simplex_limit(self) -> int:
        """`max_simplices`, or the limit that holds without one."""
        return self.max_simplices or DEFAULT_MAX_SIMPLICES

    @property
    def cuts_links(self) -> bool:
        """Whether links are kept or changed by their weights."""
        return self.min_link_weight is not None or bool(self.link_density) or self.absolute_links

    @property
    def needs_links(self) -> bool:
        """Whether link weights are read unasked."""
        by_rule = RULES[self.rule].reads_links
        return by_rule or self.contribution == "proportional" or self.cuts_links

    def __post_init__(self) -> None:
        fill = self.missing_weight
        if isinstance(fill, float | int) and not 0 < fill < math.inf:
            raise InputError(f"missing_weight must be 'drop' or a positive number, not {fill}.")
        for name in of_other_rules(self.rule):
            if getattr(self, name) != getattr(BuildOptions, name):
                raise _not_of_this_rule(name, self.rule)
        if RULES[self.rule].reads_events and self.cuts_links:
            raise InputError(
                f"The rule '{self.rule}' links the pairs that min_count events held. Set that, "
                f"and leave out {', '.join(_CUTS)}."
            )


def of_other_rules(rule: str) -> list[str]:
    """The build options that belong to some rule, but not to this one."""
    own = RULES[rule].options if rule in RULES else ()
    of_others = [name for entry in RULES.values() for name in entry.options if name not in own]
    return list(dict.fromkeys(of_others))


def _not_of_this_rule(name: str, rule: str) -> InputError:
    if name == "theta_factor":
        instead = RULES[rule].options[0]
        return InputError(f"The rule '{rule}' has no theta. Set {instead}, not theta_factor.")
    owner = next(other for other, entry in RULES.items() if name in entry.options)
    return InputError(f"{name} belongs to the rule '{owner}'. Set rule to that too.")


def revised(old: Mapping[str, Any], new: Mapping[str, Any]) -> BuildOptions:
    """New build options over old ones, of which those that only the old rule has are dropped."""
    rule = str(new.get("rule", old.get("rule", BuildOptions.rule)))
    stale = of_other_rules(rule)
    if rule in RULES and RULES[rule].reads_events:
        stale += _CUTS
    kept = {name: value for name, value in old.items() if name not in stale}
    return parse(BuildOptions, kept | dict(new))


def parse(kind: type[Options], values: Mapping[str, Any]) -> Options:
    """Check and convert a user's values into an options object."""
    from pydantic import ValidationError

    try:
        parsed: Options = _adapter(kind).validate_python(dict(values))  # type: ignore[arg-type]
    except ValidationError as error:
        problem = error.errors()[0]
        cause = problem.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            raise cause from None
        name = problem["loc"][0]
        expected = (
            problem["msg"].removeprefix("Input ").replace("be 'drop'", "be 'drop' or a number")
        )
        raise InputError(f"{name} {expected}, not {quoted(problem['input'])}.") from None
    return parsed


def split(values: Mapping[str, Any]) -> tuple[ReadOptions, dict[str, Any]]:
    """Split keyword options into those for reading, and those given for building."""
    reading, building = names(ReadOptions), names(BuildOptions)
    check_names(values, reading + building)
    given = {name: value for name, value in values.items() if value is not None}
    read_values = {name: _column_name(given[name]) for name in reading if name in given}
    if "event" in read_values:
        read_values["event"] = _column_names(read_values["event"])
    build_values = {name: given[name] for name in building if name in given}
    return parse(ReadOptions, read_values), build_values


def check_names(given: Iterable[str], known: list[str]) -> None:
    """Refuse an unknown option, and suggest the nearest known one, or else all."""
    for name in given:
        if name not in known:
            hint = get_close_matches(name, known, 1) or known
            raise InputError(f"There is no option {quoted(name)}. Try {', '.join(hint)}.")


def _column_name(value: Any) -> Any:
    """A column may be given as a number."""
    return str(value) if type(value) is int else value


def _column_names(value: Any) -> list[Any] | None:
    """One column, or several. A form sends '' for none."""
    several = value if isinstance(value, list | tuple) else [value]
    return [_column_name(name) for name in several if name != ""] or None


def check_whole(least: int, **values: Any) -> None:
    """Refuse arguments that are not whole numbers from `least` up."""
    for name, value in values.items():
        if not isinstance(value, Integral) or int(value) < least:
            raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}.")


def names(kind: Any) -> list[str]:
    """The names of an options class's fields."""
    return [declared.name for declared in fields(kind)]


@cache
def _adapter(kind: type) -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(kind)
