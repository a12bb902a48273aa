// One batch of a higher dimension, a list for each simplex.
MATCH (s:Simplex {build: $build, dim: $dim}) WHERE $first <= s.position < $stop
RETURN collect([s.position, s.weight, s.upper_degree, s:Facet, s.link_weight, s.group_rank,
                s[$evidence[0]], s[$evidence[1]], s[$evidence[2]], s.seal,
                COUNT { (s)-[:CONTAINS]->() },
                s.vertices]) AS rows
