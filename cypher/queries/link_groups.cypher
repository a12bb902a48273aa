// Link a metaplex to its best groups, in the place of any earlier links.
MATCH (m:MetaplexHead {name: $name, build: $build})
CALL (m) { MATCH (m)-[old:HAS_GROUP]->(:Simplex) DELETE old }
MATCH (group:Facet {build: $build}) WHERE 0 < group.group_rank <= $most
CREATE (m)-[:HAS_GROUP {rank: group.group_rank}]->(group)
