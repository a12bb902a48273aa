// One batch of simplices with their boundaries, given as columns. The lists `vertices`, `faces`,
// `fractions` and `contributions` hold $dim + 1 entries a simplex. An absent list sets no property.
// Faces are found by element id, which needs no index and is safe while the build is locked.
UNWIND range(0, size($rows.weight) - 1) AS i
CREATE (s:Simplex {build: $build, dim: $dim, position: $first + i, name: $rows.name[i],
                   vertices: $rows.vertices[i * ($dim + 1)..(i + 1) * ($dim + 1)],
                   weight: $rows.weight[i], upper_degree: $rows.upper_degree[i],
                   link_weight: $rows.link_weight[i], group_rank: $rows.group_rank[i],
                   at_least: $rows.at_least[i], at_most: $rows.at_most[i],
                   probability: $rows.probability[i], count: $rows.count[i],
                   expected: $rows.expected[i], q_value: $rows.q_value[i], seal: $rows.seal[i]})
FOREACH (_ IN CASE $rows.upper_degree[i] WHEN 0 THEN [1] ELSE [] END | SET s:Facet)
WITH s, i
CALL (s, i) {
  UNWIND range(i * ($dim + 1), i * ($dim + 1) + $dim) AS k
  MATCH (face) WHERE elementId(face) = $rows.faces[k]
  CREATE (s)-[:CONTAINS {fraction: $rows.fractions[k], contribution: $rows.contributions[k]}]->(face)
}
WITH s, i WHERE $rows.upper_degree[i] > 0
RETURN collect($first + i) AS positions, collect(elementId(s)) AS nodes
