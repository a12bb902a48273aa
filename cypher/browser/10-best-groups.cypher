// The best groups
// Best seen as a graph. Double-click a group to open it, and so on down to the vertices.
MATCH (m:MetaplexHead {name: 'world-borders'})
MATCH path = (m)-[link:HAS_GROUP]->()
RETURN path ORDER BY link.rank LIMIT 12
