"""The methods of `Metaplex` that write to Neo4j."""

from __future__ import annotations

from typing import cast

from metaplex.centrality.ranking import CentralityQuery
from metaplex.library.base import MetaplexBase
from metaplex.library.target import Neo4jTarget
from metaplex.library.types import Annotation, Driver
from metaplex.options import Measure
from metaplex.runtime.checking import checked


class SavingMethods(MetaplexBase):
    """Storing a metaplex, and writing a centrality onto the user's own nodes."""

    @checked
    def save(
        self,
        name: str,
        replace: bool = False,
        *,
        driver: Driver | None = None,
        database: str | None = None,
    ) -> None:
        """Store the metaplex in Neo4j, for `load`, Cypher, the REST API and the explorer.

        Parameters
        ----------
        name : str
            The name to store it under, of up to 200 characters.
        replace : bool, default False
            Replace a stored metaplex of that name.
        driver : neo4j.Driver, optional
            Your own connection, which stays open. By default, the Neo4j that this metaplex came
            from is used, or else the one that `stored` describes.
        database : str, optional
            The database, if it is not the usual one.

        Raises
        ------
        ConflictError
            If the name is taken, and `replace` is false.

        Examples
        --------
        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> m.save("example")
        >>> metaplex.load("example").total_weight
        14.0
        >>> metaplex.delete("example")
        """
        target = Neo4jTarget(driver, database).with_defaults(self._target)
        with self._computing(), target.open_catalogue() as catalogue:
            catalogue.repository.collect_garbage(seconds=3)  # A killed process may have left some.
            catalogue.store(name, lambda: self._complex, bool(replace))

    @checked
    def annotate(
        self,
        measure: Measure,
        property: str,
        alpha: float = 1.0,
        *,
        driver: Driver | None = None,
        database: str | None = None,
    ) -> Annotation:
        """Write each vertex's centrality onto the node that `from_neo4j` read it from.

        All the values are written, or none. An isolated vertex gets 0, or no value for closeness.

        Parameters
        ----------
        measure : {"degree", "closeness", "harmonic", "betweenness"}
            The centrality, as `centrality` computes it with `dim=0`.
        property : str
            The property to write. Values that it has are overwritten. It cannot be one that
            `from_neo4j` read.
        alpha : float, default 1.0
            From 0, where only the topology counts, to 1, where the weights count in full.
        driver : neo4j.Driver, optional
            Your own connection, which stays open. By default, the Neo4j that this metaplex came
            from is used.
        database : str, optional
            The database, if it is not the one that this metaplex came from.

        Returns
        -------
        dict
            What was done.

            - `measure`, `alpha`, `property`: as they were given.
            - `written`: how many nodes were written.
            - `gone`: how many were not, because they were deleted, or lost their label or id.

        Examples
        --------
        >>> import os
        >>> import metaplex
        >>> import neo4j
        >>> auth = ("neo4j", os.environ["NEO4J_PASSWORD"])
        >>> driver = neo4j.GraphDatabase.driver(os.environ["NEO4J_URI"], auth=auth)
        >>> _ = driver.execute_query(
        ...     "MERGE (:ExampleTown {id: 'a'})-[:ROAD]->(:ExampleTown {id: 'b'})"
        ...     "-[:ROAD]->(:ExampleTown {id: 'c'})"
        ... )
        >>> m = metaplex.from_neo4j("ExampleTown", "ROAD", driver=driver)
        >>> m.annotate("degree", "roads", alpha=0)
        {'measure': 'degree', 'alpha': 0.0, 'property': 'roads', 'written': 3, 'gone': 0}
        >>> driver.execute_query("MATCH (b:ExampleTown {id: 'b'}) RETURN b.roads").records[0][0]
        2.0
        >>> driver.close()
        """
        from metaplex.services.annotating import annotate, check_writable

        query = CentralityQuery(measure, 0, alpha)
        check_writable(self._complex, property)  # Refuse a wrong call before Neo4j is started.
        target = Neo4jTarget(driver, database).with_defaults(self._target)
        with self._computing(), target.open_catalogue() as catalogue:
            result = annotate(catalogue.database, self._scorer, query, property, replace=True)
        return cast(Annotation, result)
