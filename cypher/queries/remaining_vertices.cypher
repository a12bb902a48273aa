// A build's vertices, as they are now.
MATCH (v:Vertex {build: $build}) WHERE v.id IS NOT NULL
RETURN elementId(v) AS node, v.id AS id, v.label AS label, v.weight AS weight,
       v.upper_degree AS upper_degree,
       [(v)-[:HAS_MEMBER]->(m:Member {build: $build}) | [m.name, m.weight]] AS members
