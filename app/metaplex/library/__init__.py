"""The library: `build` makes a `Metaplex`, whose methods answer with pandas tables."""

from metaplex.library.building import build, from_neo4j
from metaplex.library.comparison import Comparison
from metaplex.library.counting import frequent_sets
from metaplex.library.model import Metaplex, _unpickle
from metaplex.library.storage import delete, load, stored

__all__ = [
    "Comparison",
    "Metaplex",
    "build",
    "delete",
    "frequent_sets",
    "from_neo4j",
    "load",
    "stored",
]

# Pickles name these by their module. Naming the package leaves the files inside it free to move.
_unpickle.__module__ = __name__
Comparison.__module__ = __name__
