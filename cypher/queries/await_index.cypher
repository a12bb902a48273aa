// Queries name their indexes, so these must be online first.
CALL db.awaitIndex($name, 300)
