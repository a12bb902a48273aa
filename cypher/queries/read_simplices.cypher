// One batch of a higher dimension, as columns.
MATCH (s:Simplex {build: $build, dim: $dim}) WHERE $first <= s.position < $stop
WITH s ORDER BY s.position
RETURN collect(s.vertices) AS vertices, collect(s.link_weight) AS link_weights,
       collect(s.at_least) AS at_least, collect(s.at_most) AS at_most,
       collect(s.probability) AS probability
