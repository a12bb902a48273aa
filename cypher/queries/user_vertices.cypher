// The nodes of a user's own graph. Its names are parameters, so they stay text.
WITH COLLECT { MATCH (b:MetaplexBuild) RETURN b.id } AS ours
MATCH (n) WHERE $node_label IN labels(n) AND NOT coalesce(n.build IN ours, false)
RETURN elementId(n) AS node, n[$id] AS id, n[$label] AS label, n[$weight] AS weight
LIMIT $most
