// One batch of vertices, as columns, with their members.
MATCH (v:Simplex {build: $build, dim: 0}) WHERE $first <= v.position < $stop
WITH v ORDER BY v.position
RETURN collect(v.id) AS ids, collect(v.label) AS labels, collect(v.weight) AS weights,
       collect([(v)-[:HAS_MEMBER]->(m:Member {build: $build}) | [m.name, m.weight]]) AS members
