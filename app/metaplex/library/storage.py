"""List, load and delete the metaplexes that are stored in Neo4j."""

from __future__ import annotations

import pandas as pd

from metaplex.library.model import Metaplex
from metaplex.library.target import Neo4jTarget
from metaplex.library.types import Driver
from metaplex.results import tables
from metaplex.runtime.checking import checked

_NO_LIMIT = 2**31 - 1


@checked
def stored(*, driver: Driver | None = None, database: str | None = None) -> pd.DataFrame:
    """List the metaplexes that are stored in Neo4j.

    Parameters
    ----------
    driver : neo4j.Driver, optional
        Your own connection, which stays open. By default, the settings `NEO4J_URI`,
        `NEO4J_USERNAME` and `NEO4J_PASSWORD` name the Neo4j. Without those, a local one is used,
        and is started if it is not running.
    database : str, optional
        The database, if it is not the usual one: that of the setting `NEO4J_DATABASE`, or else
        your home database.

    Returns
    -------
    pandas.DataFrame
        A row for each metaplex, in order of name.

        - `name`: what to give to `load`.
        - `rule`: the rule that built it, or `given` for a complex that was taken as it is.
        - `vertices`, `edges`, `groups`, `simplices`: how many it has of each.
        - `created`: when it was stored.

    Examples
    --------
    >>> import metaplex
    >>> metaplex.build([["a", "b", "c"], ["c", "d"]], rule="observed").save("example")
    >>> metaplex.stored().set_index("name").loc["example", ["rule", "edges", "groups"]].to_dict()
    {'rule': 'observed', 'edges': 4, 'groups': 1}
    >>> metaplex.delete("example")
    """
    with Neo4jTarget(driver, database).open_catalogue() as catalogue:
        return tables.stored(catalogue.page(limit=_NO_LIMIT, offset=0)["items"])


@checked
def load(
    name: str, *, rebuild: bool = False, driver: Driver | None = None, database: str | None = None
) -> Metaplex:
    """Read a metaplex that is stored in Neo4j. To read a file, use `build`.

    Parameters
    ----------
    name : str
        The name that it was saved under.
    rebuild : bool, default False
        Build it again from its stored vertices and edges, as after editing them in Neo4j. What is
        stored does not change until you `save` the result.
    driver : neo4j.Driver, optional
        Your own connection, which stays open. By default, the Neo4j is chosen as in `stored`.
    database : str, optional
        The database, if it is not the usual one.

    Returns
    -------
    Metaplex
        A copy in memory, which needs Neo4j only to `save` or `annotate`.

    Raises
    ------
    NotFoundError
        If no metaplex has the name.

    Examples
    --------
    >>> import metaplex
    >>> metaplex.build([["a", "b", "c"], ["c", "d"]], rule="observed").save("example")
    >>> metaplex.load("example").groups()[["vertices", "count"]]
        vertices  count
    0  (a, b, c)      1
    >>> metaplex.delete("example")
    """
    target = Neo4jTarget(driver, database)
    with target.open_catalogue() as catalogue:
        name = catalogue.resolve_name(name)
        complex_ = catalogue.rebuild_complex(name, {}) if rebuild else catalogue.complex(name)
        return Metaplex(complex_, catalogue.settings, target)


@checked
def delete(name: str, *, driver: Driver | None = None, database: str | None = None) -> None:
    """Remove a stored metaplex from Neo4j. A graph of your own that it was built from stays.

    Parameters
    ----------
    name : str
        The name that it was saved under.
    driver : neo4j.Driver, optional
        Your own connection, which stays open. By default, the Neo4j is chosen as in `stored`.
    database : str, optional
        The database, if it is not the usual one.

    Raises
    ------
    NotFoundError
        If no metaplex has the name.

    Examples
    --------
    >>> import metaplex
    >>> metaplex.build([("a", "b")]).save("example")
    >>> metaplex.delete("example")
    >>> "example" in metaplex.stored()["name"].tolist()
    False
    """
    with Neo4jTarget(driver, database).open_catalogue() as catalogue:
        catalogue.delete(catalogue.resolve_name(name))
