// One batch of simplices with their boundaries, given as columns. The lists `vertices`, `faces`,
// `fractions` and `contributions` hold $size entries a simplex. Faces are found by element id,
// which needs no index and is safe while the build is locked. An empty list sets no property.
UNWIND range(0, size($weight) - 1) AS i
CREATE (s:Simplex {build: $build, dim: $size - 1, position: $first + i, name: $name[i],
                   vertices: $vertices[i * $size..(i + 1) * $size], weight: $weight[i],
                   upper_degree: $upper_degree[i], link_weight: $link_weight[i],
                   group_rank: $group_rank[i], at_least: $at_least[i], at_most: $at_most[i],
                   probability: $probability[i], count: $count[i], expected: $expected[i],
                   q_value: $q_value[i], seal: $seal[i]})
FOREACH (_ IN CASE $upper_degree[i] WHEN 0 THEN [1] ELSE [] END | SET s:Facet)
WITH s, i
CALL (s, i) {
  UNWIND range(i * $size, (i + 1) * $size - 1) AS k
  MATCH (face) WHERE elementId(face) = $faces[k]
  CREATE (s)-[:CONTAINS {fraction: $fractions[k], contribution: $contributions[k]}]->(face)
}
RETURN collect(CASE WHEN $upper_degree[i] > 0 THEN [$first + i, elementId(s)] END) AS nodes
