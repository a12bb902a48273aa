"""`python -m benchmarks [PART ...]` prints Markdown tables."""

import platform
import sys

from benchmarks import (
    betweenness,
    building,
    centrality,
    drawing,
    exporting,
    forms,
    networks,
    observed,
    rules,
    service,
    shapes,
    storing,
    trust,
    waiting,
    whole_groups,
)
from metaplex.results.warming import warm
from metaplex.runtime.parallel import thread_count


def load() -> None:
    """The load run, on a Neo4j of its own."""
    with storing.throwaway_neo4j() as (connection, _):
        service.load(connection)


PARTS = {
    part.__name__: part
    for part in (
        *(building.build, building.reading, building.memory),
        *(centrality.closeness, centrality.estimate, betweenness.betweenness),
        *(shapes.shapes, shapes.top_k, shapes.dense),
        *(exporting.export, waiting.command, waiting.first_command, waiting.slider),
        waiting.first_groups,
        drawing.drawing,
        *(rules.rules, rules.counts, forms.forms, whole_groups.whole, trust.robustness),
        *(observed.observed, observed.long_table),
        *(storing.store, storing.page, storing.large, load),
    )
}

if __name__ == "__main__":
    unknown = set(sys.argv[1:]) - set(PARTS)
    if unknown:
        sys.exit(f"There is no part {', '.join(unknown)}. Choose from {', '.join(PARTS)}.")
    data = "real networks" if networks.REAL else "generated networks (see BENCH_DATA)"
    print(
        f"{platform.machine()}, {thread_count()} cores, Python {platform.python_version()}, {data}"
    )
    warm()
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
