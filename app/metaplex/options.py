"""The options of a build, declared once for the library, the command and the REST API.

The command reads these declarations to print its help, so nothing heavy is imported here.
"""

import math
import re
from collections.abc import Mapping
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
PACKED = re.compile(r"(\.(gz|bz2|xz|zip|tar|tgz))+$", re.IGNORECASE)
Options = TypeVar("Options")
_RULE_HELP = "Which candidates to admit. " + " ".join(
    f"{name}: {entry.admits}." for name, entry in RULES.items()
)


def option(description: str, default: Any = None, **bounds: float) -> Any:
    """A dataclass field with the help text and bounds that every interface shows."""
    return field(default=default, metadata={"description": description, **bounds})


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. What is left out is recognised from its name and content."""

    weight: str | None = option("Column of vertex weights, or 'none' to weigh every vertex 1.")
    id: str | None = option("Column of vertex ids.")
    label: str | None = option("Column of vertex labels.")
    source: str | None = option("Column of each edge's one end.")
    target: str | None = option("Column of each edge's other end.")
    link_weight: str | None = option("Column of the edges' own weights.")
    item: str | None = option("In a table of events: the column of members, or of lists of them.")
    event: list[str] | None = option("Column or columns that name an event; else each row is one.")
    item_separator: str | None = option("What parts a list of members in a cell, or 'none'.")
    input_format: InputFormat | None = option("Format of the network file.")
    header: bool | None = option("Whether the edge table's first row names its columns.")
    separator: str | None = option("One character, 'tab', or 'blank' for runs of blanks.")
    decimal: Literal[".", ","] | None = option("The decimal mark.")
    encoding: str | None = option("Text encoding, such as cp1252.")
    missing_id: str | None = option("Text that stands for no vertex in the edges, such as '-'.")
    sheet: str | None = option("Worksheet of the edges.")
    vertex_sheet: str | None = option("Worksheet of the vertices.")


@dataclass(frozen=True)
class BuildOptions:
    """How to turn a network into a metaplex. The defaults are the paper's."""

    __pydantic_config__: ClassVar[dict[str, Any]] = {"extra": "forbid"}

    missing_weight: Literal["drop"] | float | None = option(
        "For a vertex with no positive weight: 'drop', or a number to use."
    )
    drop_lone_vertices: bool = option("Drop the vertices that have no edge.", False)
    contribution: Literal["equal", "proportional"] = option(
        "Split a vertex's weight equally among its edges, or by their own weights.", "equal"
    )
    merge_links: Literal["sum", "mean", "max", "min"] | None = option(
        "How the own weights of repeated or reversed edges combine. Left out, they are summed; "
        "under counts, the rows must show what they mean."
    )
    rule: Rule = option(_RULE_HELP, "mean")
    theta_factor: float = option("Scale the threshold theta by this.", 1.0, ge=0, le=1e6)
    max_dim: int | None = option("Build no higher than this dimension.", ge=1, le=HIGHEST_DIM)
    max_simplices: int | None = option("Stop past this many simplices.", ge=1, le=2_000_000_000)
    min_probability: float | None = option(
        "Under counts: admit from this probability up; 1 keeps only what is proved. "
        "Left out, the cut has the best expected F1.",
        ge=0,
        le=1,
    )
    strictness: float = option(
        "Under counts: move each cut this share of the way to 1, where only what is proved stays; "
        "if it is negative, to 0. A higher value never admits a new set.",
        0.0,
        ge=-1,
        le=1,
    )
    lone_events: bool | None = option(
        "Under counts: whether a vertex's total may count singleton events, which it had alone. "
        "Saying no proves more."
    )
    link_measure: LinkMeasure | None = option(
        "Under counts: what the link weights are. Left out, it is recognised from the numbers."
    )
    listed_from: int | None = option(
        "Under counts: pairs with a lower count may have been left out; 1 says that none was. "
        "Left out, that is assumed unless some pair has the count 1.",
        ge=1,
        le=10**12,
    )
    min_count: int = option(
        "Under observed: admit the sets that at least so many events held.", 1, ge=1, le=10**12
    )
    project: Literal["source", "target"] | None = option(
        "Of two-mode data, keep this side as vertices, and link them by the events that they share."
    )
    max_event_size: int | None = option(
        "Of events or two-mode data: leave out the events that have more members.",
        ge=2,
        le=2_000_000_000,
    )
    min_link_weight: float | None = option(
        "Keep the links from this weight up.", ge=-1e280, le=1e280
    )
    link_density: float | None = option(
        "Keep the strongest links, up to this share of all pairs.", gt=0, le=1
    )
    absolute_links: bool = option("Take the link weights' absolute values first.", False)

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
    of_any = dict.fromkeys(name for entry in RULES.values() for name in entry.options)
    own = RULES[rule].options if rule in RULES else ()
    return [name for name in of_any if name not in own]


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
    for name in values:
        if name not in reading + building:
            hint = get_close_matches(name, reading + building, 1) or reading + building
            raise InputError(f"There is no option {quoted(name)}. Try {', '.join(hint)}.")
    given = {name: value for name, value in values.items() if value is not None}
    read_values = {name: _column_name(given[name]) for name in reading if name in given}
    if "event" in read_values:
        read_values["event"] = _column_names(read_values["event"])
    build_values = {name: given[name] for name in building if name in given}
    return parse(ReadOptions, read_values), build_values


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
