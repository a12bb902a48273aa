// One batch of a higher dimension, a list for each simplex.
MATCH (s:Simplex {build: $build, dim: $dim}) WHERE $first <= s.position < $stop
RETURN collect([s.position, s.weight, s.upper_degree, s:Facet, s.link_weight, s.group_rank,
                s.at_least, s.at_most, s.probability, s.seal, COUNT { (s)-[:CONTAINS]->() },
                s.vertices]) AS rows
