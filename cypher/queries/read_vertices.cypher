// One batch of vertices, a list for each, with their members.
MATCH (s:Simplex {build: $build, dim: 0}) WHERE $first <= s.position < $stop
RETURN collect([s.position, s.weight, s.upper_degree, s:Facet, s.link_weight, s.group_rank,
                s[$evidence[0]], s[$evidence[1]], s[$evidence[2]], s.seal,
                COUNT { (s)-[:CONTAINS]->() },
                s.vertices, CASE WHEN s:Vertex THEN s.id END, s.label,
                [(s)-[:HAS_MEMBER]->(m:Member {build: $build}) | [m.name, m.weight]]]) AS rows
