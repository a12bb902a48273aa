"""The options as keyword arguments, for type checkers and editors.

Do not edit: `python -m scripts.generate_keywords` writes this from `options.py`.
"""

from typing import TYPE_CHECKING, Any, Literal, TypedDict

from metaplex.core.complex import CustomRule


class BuildKeywords(TypedDict, total=False):
    """The options of `build`."""

    missing_weight: Literal["drop"] | float | None
    """What to do with a vertex that has no positive weight: 'drop' it, or give it this weight. By
    default it is an error."""
    drop_lone_vertices: bool
    """Drop the isolated vertices, which have no edge."""
    contribution: Literal["equal", "proportional"]
    """How a vertex splits its weight among its edges: equally, or in proportion to their link
    weights."""
    merge_links: Literal["sum", "mean", "max", "min"] | None
    """How to combine the link weights of repeated or reversed edges. By default they are summed;
    the rule 'counts' works it out from the rows, or asks."""
    rule: Literal["mean", "harmonic", "minimum", "all", "counts", "observed"] | CustomRule
    """Which candidate groups to admit. mean: those whose faces' mean weight passes the threshold,
    as in the paper. harmonic: the same by the harmonic mean. minimum: the same by the lightest
    face. all: every one. counts: those that co-occurrence counts prove, or make probable. observed:
    exactly the sets that min_count events held, such as papers or baskets."""
    theta_factor: float
    """Multiply the paper's threshold theta by this. A higher value is stricter."""
    max_dim: int | None
    """The highest dimension to build: 2 stops at triangles, and 3 at tetrahedra. By default there
    is no limit, except that the rule 'counts' goes above 3 only while that is cheap."""
    max_simplices: int | None
    """Stop with an error if there would be more simplices than this. The default is the setting
    METAPLEX_MAX_SIMPLICES, or 5 million."""
    min_probability: float | None
    """For the rule 'counts': the least probability to admit; 1 keeps only what is proved. By
    default each dimension is cut where the expected F1 score is best."""
    strictness: float
    """For the rule 'counts': from -1, which admits every candidate, through 0, which keeps the
    usual cuts, to 1, which keeps only what is proved. A higher value never admits a new group."""
    lone_events: bool | None
    """For the rule 'counts': whether a vertex's total may include singleton events, such as papers
    with one author. By default it may; ruling that out proves more."""
    link_measure: (
        Literal["count", "jaccard", "dice", "cosine", "association", "equivalence", "fractional"]
        | None
    )
    """For the rule 'counts': whether the link weights are counts, a similarity index or fractional
    counts. By default this is recognised from the numbers."""
    listed_from: int | None
    """For the rule 'counts': the input may lack pairs whose count is below this; 1 says that it
    lacks none. By default weak pairs are taken to be missing, unless some pair has the count 1."""
    min_count: int
    """For the rule 'observed': admit a group if at least this many events contain it."""
    project: Literal["source", "target"] | None
    """For two-mode (bipartite) data: the side to keep as vertices. Two of them are linked by the
    events, on the other side, that they share."""
    max_event_size: int | None
    """For events or two-mode data: leave out the events with more members than this."""
    min_link_weight: float | None
    """Keep only the edges whose link weight is at least this."""
    link_density: float | None
    """Keep only the strongest edges, up to this share of all pairs of vertices."""
    absolute_links: bool
    """Use the absolute values of the link weights, as for correlations."""
    weight: str | int | None
    """The column of vertex weights, or 'none' to give every vertex the weight 1. Any column is
    named by its header, or by its number from 1."""
    id: str | int | None
    """The column of vertex ids, in the table of vertices."""
    label: str | int | None
    """The column of vertex labels, which are shown beside the ids."""
    source: str | int | None
    """The column that holds one end of each edge."""
    target: str | int | None
    """The column that holds the other end of each edge."""
    link_weight: str | int | None
    """The column of link weights: the edges' own weights, such as co-occurrence counts."""
    item: str | int | None
    """In a table of events (hyperedges): the column of members, such as authors. A cell may hold a
    list."""
    event: list[str] | str | int | list[int] | None
    """In a table of events: the column, or columns, that say which event a row belongs to. Without
    it, each row is an event."""
    item_separator: str | None
    """The text between the members in one cell, such as ';', or 'none' if no cell is a list."""
    input_format: (
        Literal[
            "table",
            "matrix",
            "bipartite",
            "groups",
            "adjlist",
            "xlsx",
            "parquet",
            "mtx",
            "pajek",
            "gml",
            "sif",
            "konect",
            "wos",
            "medline",
            "ris",
            "bibtex",
            "graphml",
            "gexf",
            "xgmml",
            "hif",
            "cx",
            "cyjs",
            "vosviewer",
            "openalex",
            "json",
            "rdata",
        ]
        | None
    )
    """The format or layout of the input, if it is not recognised."""
    header: bool | None
    """Whether the first row of the table of edges or events names its columns."""
    separator: str | None
    """What separates the columns: one character, 'tab', or 'blank' for runs of blanks."""
    decimal: Literal[".", ","] | None
    """The decimal mark in numbers."""
    encoding: str | None
    """The text encoding, such as 'cp1252'."""
    missing_id: str | None
    """Text that stands for a missing vertex in an edge or an event, such as '-'."""
    sheet: str | None
    """In a workbook: the worksheet that holds the edges."""
    vertex_sheet: str | None
    """In a workbook: the worksheet that holds the vertices."""


class ImportKeywords(TypedDict, total=False):
    """The options of `from_neo4j`."""

    missing_weight: Literal["drop"] | float | None
    """What to do with a vertex that has no positive weight: 'drop' it, or give it this weight. By
    default it is an error."""
    drop_lone_vertices: bool
    """Drop the isolated vertices, which have no edge."""
    contribution: Literal["equal", "proportional"]
    """How a vertex splits its weight among its edges: equally, or in proportion to their link
    weights."""
    merge_links: Literal["sum", "mean", "max", "min"] | None
    """How to combine the link weights of repeated or reversed edges. By default they are summed;
    the rule 'counts' works it out from the rows, or asks."""
    rule: Literal["mean", "harmonic", "minimum", "all", "counts", "observed"] | CustomRule
    """Which candidate groups to admit. mean: those whose faces' mean weight passes the threshold,
    as in the paper. harmonic: the same by the harmonic mean. minimum: the same by the lightest
    face. all: every one. counts: those that co-occurrence counts prove, or make probable. observed:
    exactly the sets that min_count events held, such as papers or baskets."""
    theta_factor: float
    """Multiply the paper's threshold theta by this. A higher value is stricter."""
    max_dim: int | None
    """The highest dimension to build: 2 stops at triangles, and 3 at tetrahedra. By default there
    is no limit, except that the rule 'counts' goes above 3 only while that is cheap."""
    max_simplices: int | None
    """Stop with an error if there would be more simplices than this. The default is the setting
    METAPLEX_MAX_SIMPLICES, or 5 million."""
    min_probability: float | None
    """For the rule 'counts': the least probability to admit; 1 keeps only what is proved. By
    default each dimension is cut where the expected F1 score is best."""
    strictness: float
    """For the rule 'counts': from -1, which admits every candidate, through 0, which keeps the
    usual cuts, to 1, which keeps only what is proved. A higher value never admits a new group."""
    lone_events: bool | None
    """For the rule 'counts': whether a vertex's total may include singleton events, such as papers
    with one author. By default it may; ruling that out proves more."""
    link_measure: (
        Literal["count", "jaccard", "dice", "cosine", "association", "equivalence", "fractional"]
        | None
    )
    """For the rule 'counts': whether the link weights are counts, a similarity index or fractional
    counts. By default this is recognised from the numbers."""
    listed_from: int | None
    """For the rule 'counts': the input may lack pairs whose count is below this; 1 says that it
    lacks none. By default weak pairs are taken to be missing, unless some pair has the count 1."""
    min_count: int
    """For the rule 'observed': admit a group if at least this many events contain it."""
    project: Literal["source", "target"] | None
    """For two-mode (bipartite) data: the side to keep as vertices. Two of them are linked by the
    events, on the other side, that they share."""
    max_event_size: int | None
    """For events or two-mode data: leave out the events with more members than this."""
    min_link_weight: float | None
    """Keep only the edges whose link weight is at least this."""
    link_density: float | None
    """Keep only the strongest edges, up to this share of all pairs of vertices."""
    absolute_links: bool
    """Use the absolute values of the link weights, as for correlations."""


class DeriveKeywords(TypedDict, total=False):
    """The options of `Metaplex.derive`."""

    contribution: Literal["equal", "proportional"]
    """How a vertex splits its weight among its edges: equally, or in proportion to their link
    weights."""
    rule: Literal["mean", "harmonic", "minimum", "all", "counts", "observed"] | CustomRule
    """Which candidate groups to admit. mean: those whose faces' mean weight passes the threshold,
    as in the paper. harmonic: the same by the harmonic mean. minimum: the same by the lightest
    face. all: every one. counts: those that co-occurrence counts prove, or make probable. observed:
    exactly the sets that min_count events held, such as papers or baskets."""
    theta_factor: float
    """Multiply the paper's threshold theta by this. A higher value is stricter."""
    max_dim: int | None
    """The highest dimension to build: 2 stops at triangles, and 3 at tetrahedra. By default there
    is no limit, except that the rule 'counts' goes above 3 only while that is cheap."""
    max_simplices: int | None
    """Stop with an error if there would be more simplices than this. The default is the setting
    METAPLEX_MAX_SIMPLICES, or 5 million."""
    min_probability: float | None
    """For the rule 'counts': the least probability to admit; 1 keeps only what is proved. By
    default each dimension is cut where the expected F1 score is best."""
    strictness: float
    """For the rule 'counts': from -1, which admits every candidate, through 0, which keeps the
    usual cuts, to 1, which keeps only what is proved. A higher value never admits a new group."""
    lone_events: bool | None
    """For the rule 'counts': whether a vertex's total may include singleton events, such as papers
    with one author. By default it may; ruling that out proves more."""
    link_measure: (
        Literal["count", "jaccard", "dice", "cosine", "association", "equivalence", "fractional"]
        | None
    )
    """For the rule 'counts': whether the link weights are counts, a similarity index or fractional
    counts. By default this is recognised from the numbers."""
    listed_from: int | None
    """For the rule 'counts': the input may lack pairs whose count is below this; 1 says that it
    lacks none. By default weak pairs are taken to be missing, unless some pair has the count 1."""
    min_count: int
    """For the rule 'observed': admit a group if at least this many events contain it."""


# Jedi does not read `Unpack`, but it follows `**options` into a function that names them.
# So each public function passes its options through one of these, which only copy them.
if TYPE_CHECKING:

    def build_keywords(
        *,
        missing_weight: object = ...,
        drop_lone_vertices: object = ...,
        contribution: object = ...,
        merge_links: object = ...,
        rule: object = ...,
        theta_factor: object = ...,
        max_dim: object = ...,
        max_simplices: object = ...,
        min_probability: object = ...,
        strictness: object = ...,
        lone_events: object = ...,
        link_measure: object = ...,
        listed_from: object = ...,
        min_count: object = ...,
        project: object = ...,
        max_event_size: object = ...,
        min_link_weight: object = ...,
        link_density: object = ...,
        absolute_links: object = ...,
        weight: object = ...,
        id: object = ...,
        label: object = ...,
        source: object = ...,
        target: object = ...,
        link_weight: object = ...,
        item: object = ...,
        event: object = ...,
        item_separator: object = ...,
        input_format: object = ...,
        header: object = ...,
        separator: object = ...,
        decimal: object = ...,
        encoding: object = ...,
        missing_id: object = ...,
        sheet: object = ...,
        vertex_sheet: object = ...,
    ) -> dict[str, Any]: ...
    def import_keywords(
        *,
        missing_weight: object = ...,
        drop_lone_vertices: object = ...,
        contribution: object = ...,
        merge_links: object = ...,
        rule: object = ...,
        theta_factor: object = ...,
        max_dim: object = ...,
        max_simplices: object = ...,
        min_probability: object = ...,
        strictness: object = ...,
        lone_events: object = ...,
        link_measure: object = ...,
        listed_from: object = ...,
        min_count: object = ...,
        project: object = ...,
        max_event_size: object = ...,
        min_link_weight: object = ...,
        link_density: object = ...,
        absolute_links: object = ...,
    ) -> dict[str, Any]: ...
    def derive_keywords(
        *,
        contribution: object = ...,
        rule: object = ...,
        theta_factor: object = ...,
        max_dim: object = ...,
        max_simplices: object = ...,
        min_probability: object = ...,
        strictness: object = ...,
        lone_events: object = ...,
        link_measure: object = ...,
        listed_from: object = ...,
        min_count: object = ...,
    ) -> dict[str, Any]: ...
else:
    build_keywords = import_keywords = derive_keywords = dict
