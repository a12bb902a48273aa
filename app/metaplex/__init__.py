"""Find which groups in a network really act together.

`build` reads a network and returns a `Metaplex`, whose methods answer with pandas tables. Start
with `help(metaplex.build)`. `from_neo4j` builds from your own graph in Neo4j, and `stored`, `load`
and `delete` manage the metaplexes that are saved there. `frequent_sets` only counts, quickly.

What `__all__` names is the public library; the modules inside the package are not.

>>> import metaplex
>>> papers = [["Ann", "Bo", "Cy"], ["Ann", "Bo", "Cy"], ["Cy", "Di"]]
>>> metaplex.build(papers, rule="observed").groups()[["vertices", "count"]]
        vertices  count
0  (Ann, Bo, Cy)      2
"""

from typing import TYPE_CHECKING, Any

from metaplex.errors import (
    ConflictError,
    InputError,
    LimitError,
    MetaplexError,
    NotFoundError,
    UnavailableError,
)

if TYPE_CHECKING:
    from metaplex.library import (
        Comparison,
        Metaplex,
        build,
        delete,
        frequent_sets,
        from_neo4j,
        load,
        stored,
    )

__version__ = "0.3.0"
__all__ = [
    "Comparison",
    "ConflictError",
    "InputError",
    "LimitError",
    "Metaplex",
    "MetaplexError",
    "NotFoundError",
    "UnavailableError",
    "build",
    "delete",
    "frequent_sets",
    "from_neo4j",
    "load",
    "stored",
]


def __getattr__(name: str) -> Any:
    """Import pandas and numba on first use, so that `metaplex --help` stays quick."""
    if name not in __all__:
        raise AttributeError(f"module 'metaplex' has no attribute {name!r}")
    from metaplex import library

    return globals().setdefault(name, getattr(library, name))


def __dir__() -> list[str]:
    return __all__
