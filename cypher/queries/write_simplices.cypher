// One batch of simplices with their boundaries, given as columns. The lists `vertices`, `faces`,
// `fractions` and `contributions` hold $size entries a simplex. Faces are found by element id,
// which needs no index and is safe while the build is held. An empty list sets no property.
UNWIND range(0, size($weights) - 1) AS i
CREATE (s:Simplex {build: $build, dim: $size - 1, position: $first + i, name: $names[i],
                   vertices: $vertices[i * $size..(i + 1) * $size], weight: $weights[i],
                   upper_degree: $upper_degrees[i], link_weight: $link_weights[i],
                   group_rank: $group_ranks[i], at_least: $at_least[i], at_most: $at_most[i],
                   probability: $probability[i]})
FOREACH (_ IN CASE $upper_degrees[i] WHEN 0 THEN [1] ELSE [] END | SET s:Facet)
WITH s, i
CALL (s, i) {
  UNWIND range(i * $size, (i + 1) * $size - 1) AS k
  MATCH (face) WHERE elementId(face) = $faces[k]
  CREATE (s)-[:CONTAINS {fraction: $fractions[k], contribution: $contributions[k]}]->(face)
}
RETURN collect(CASE WHEN $upper_degrees[i] > 0 THEN elementId(s) END) AS nodes
