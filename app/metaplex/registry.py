"""Every rule, measure and format, by the name that users give it.

To add one, write its file and give it an entry here. The options, the command's help, the OpenAPI
schema and the page take their lists from these tables. An entry names its object as text, as a
package's entry points do, so that `metaplex --help` imports none of them.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, Generic, Literal, TypeVar

from metaplex.errors import InputError, quoted


@dataclass(frozen=True)
class Entry:
    """Where an extension is, as `module:attribute`, and what people are shown beside its name."""

    target: str
    title: str


@dataclass(frozen=True)
class RuleEntry(Entry):
    """A rule, with what has to be known of it before a build. Its target is a `rules.rule.Rule`."""

    admits: str
    """Which candidates, for the help text."""
    options: tuple[str, ...] = ("theta_factor",)
    """The build options that belong to it, its threshold first. It refuses other rules' options."""
    reads_links: bool = False
    """Whether it needs the edges' own weights."""
    reads_events: bool = False
    """Whether it needs the events themselves, so that the input is projected."""
    evidence: tuple[str, ...] = ()
    """The columns that its simplices have from dimension 2: see `core.complex.EVIDENCE_KINDS`."""


@dataclass(frozen=True)
class InputFormatEntry(Entry):
    """A format that is read. Its target is a `reading.reader.Reader`."""

    suffixes: tuple[str, ...] = ()
    """Endings of a file's name that suggest the format when its content does not decide."""


@dataclass(frozen=True)
class ExportFormatEntry(Entry):
    """A format that is written. Its target is a `writing.writer.Writer`."""

    suffix: str
    """The ending of a download's name. An output path with this ending selects the format."""
    media_type: str


Kind = TypeVar("Kind", bound=Entry)


class Registry(Mapping[str, Kind], Generic[Kind]):
    """The entries of one kind of extension, in the order in which they are shown or tried."""

    def __init__(self, noun: str, **entries: Kind) -> None:
        self._noun = noun
        self._entries = entries

    def __getitem__(self, name: str) -> Kind:
        return self._entries[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def load(self, name: object) -> Any:
        """The object that a name stands for. An unknown name is refused, with the known ones."""
        if not isinstance(name, str) or name not in self:
            known = ", ".join(self)
            raise InputError(f"There is no {self._noun} {quoted(name)}. Choose from {known}.")
        return resolve_name(self[name].target)

    def literal(self) -> Any:
        """The type of the names, from which pydantic, FastAPI and Typer make their choices."""
        return Literal[tuple(self)]

    def titles(self) -> dict[str, str]:
        """What people are shown beside each name."""
        return {name: entry.title for name, entry in self.items()}


RULES = Registry(
    "rule",
    mean=RuleEntry(
        "metaplex.rules.paper:MEAN",
        "Where weight gathers",
        admits="those whose faces' mean weight passes the threshold, as in the paper",
    ),
    harmonic=RuleEntry(
        "metaplex.rules.paper:HARMONIC",
        "Where weight gathers on every side",
        admits="the same by the harmonic mean",
    ),
    minimum=RuleEntry(
        "metaplex.rules.paper:MINIMUM",
        "Where weight gathers on the weakest side",
        admits="the same by the lightest face",
    ),
    all=RuleEntry("metaplex.rules.all_cliques:RULE", "Every clique", admits="every one"),
    counts=RuleEntry(
        "metaplex.rules.counts.rule:RULE",
        "Who met, from counts",
        admits="those that co-occurrence counts prove, or make probable",
        options=("min_probability", "strictness", "lone_events", "link_measure", "listed_from"),
        reads_links=True,
        evidence=("at_least", "at_most", "probability"),
    ),
    observed=RuleEntry(
        "metaplex.rules.observed.rule:RULE",
        "Who met, from events",
        admits="exactly the sets that min_count events held, such as papers or baskets",
        options=("min_count",),
        reads_events=True,
        evidence=("count", "expected", "q_value"),
    ),
)

MEASURES = Registry(
    "measure",
    degree=Entry("metaplex.centrality.degree:MEASURE", "Degree"),
    closeness=Entry("metaplex.centrality.closeness:MEASURE", "Closeness"),
    harmonic=Entry("metaplex.centrality.harmonic:MEASURE", "Harmonic"),
    betweenness=Entry("metaplex.centrality.betweenness:MEASURE", "Betweenness"),
)

_READERS = "metaplex.reading.formats"
# Formats of one syntax are tried in this order, except that a fallback reader goes last.
INPUT_FORMATS = Registry(
    "input format",
    table=InputFormatEntry(f"{_READERS}.delimited:READER", "A list of edges"),
    matrix=InputFormatEntry(f"{_READERS}.delimited:READER", "A square matrix"),
    bipartite=InputFormatEntry(f"{_READERS}.delimited:READER", "Two kinds of thing"),
    groups=InputFormatEntry(f"{_READERS}.delimited:READER", "A group on each row"),
    adjlist=InputFormatEntry(
        f"{_READERS}.delimited:READER", "A vertex and its neighbours", (".adjlist",)
    ),
    xlsx=InputFormatEntry(f"{_READERS}.workbook:READER", "Excel"),
    parquet=InputFormatEntry(f"{_READERS}.parquet:READER", "Parquet"),
    mtx=InputFormatEntry(f"{_READERS}.matrix_market:READER", "Matrix Market"),
    pajek=InputFormatEntry(f"{_READERS}.pajek:READER", "Pajek", (".paj",)),
    gml=InputFormatEntry(f"{_READERS}.gml:READER", "GML", (".gml",)),
    sif=InputFormatEntry(f"{_READERS}.sif:READER", "SIF", (".sif",)),
    konect=InputFormatEntry(f"{_READERS}.konect:READER", "KONECT"),
    wos=InputFormatEntry(f"{_READERS}.web_of_science:READER", "Web of Science", (".ciw", ".isi")),
    medline=InputFormatEntry(f"{_READERS}.medline:READER", "PubMed (MEDLINE)", (".nbib",)),
    ris=InputFormatEntry(f"{_READERS}.ris:READER", "RIS", (".ris",)),
    bibtex=InputFormatEntry(f"{_READERS}.bibtex:READER", "BibTeX", (".bib",)),
    graphml=InputFormatEntry(f"{_READERS}.graphml:READER", "GraphML", (".graphml",)),
    gexf=InputFormatEntry(f"{_READERS}.gexf:READER", "GEXF", (".gexf",)),
    xgmml=InputFormatEntry(f"{_READERS}.xgmml:READER", "XGMML", (".xgmml",)),
    hif=InputFormatEntry(f"{_READERS}.hif:READER", "HIF", (".hif",)),
    cx=InputFormatEntry(f"{_READERS}.cx:READER", "CX", (".cx", ".cx2")),
    cyjs=InputFormatEntry(f"{_READERS}.cytoscape:READER", "Cytoscape JSON", (".cyjs",)),
    vosviewer=InputFormatEntry(f"{_READERS}.vosviewer:READER", "VOSviewer JSON"),
    openalex=InputFormatEntry(f"{_READERS}.openalex:READER", "OpenAlex JSON"),
    json=InputFormatEntry(f"{_READERS}.plain_json:READER", "JSON", (".json", ".jsonl", ".ndjson")),
    rdata=InputFormatEntry(f"{_READERS}.cheddar:READER", "RData"),
)

_WRITERS = "metaplex.writing.formats"
EXPORT_FORMATS = Registry(
    "export format",
    csv=ExportFormatEntry(f"{_WRITERS}.csv_table:WRITER", "CSV", ".csv", "text/csv"),
    parquet=ExportFormatEntry(
        f"{_WRITERS}.parquet:WRITER", "Parquet", ".parquet", "application/vnd.apache.parquet"
    ),
    json=ExportFormatEntry(f"{_WRITERS}.json_table:WRITER", "JSON", ".json", "application/json"),
    hif=ExportFormatEntry(f"{_WRITERS}.hif:WRITER", "HIF", ".hif.json", "application/json"),
    graphml=ExportFormatEntry(
        f"{_WRITERS}.graphml:WRITER", "GraphML", ".graphml", "application/xml"
    ),
)
