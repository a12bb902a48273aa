// One batch of the vertices' members.
UNWIND range(0, size($owners) - 1) AS i
MATCH (v) WHERE elementId(v) = $owners[i]
CREATE (v)-[:HAS_MEMBER]->(:Member {build: $build, name: $names[i], weight: $weights[i]})
