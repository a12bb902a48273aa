// One batch of the vertices' members.
UNWIND range(0, size($rows.owners) - 1) AS i
MATCH (v) WHERE elementId(v) = $rows.owners[i]
CREATE (v)-[:HAS_MEMBER]->(:Member {build: $build, name: $rows.names[i], weight: $rows.weights[i]})
