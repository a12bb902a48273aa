// One batch of whole groups, given as columns, after the $first best. It passes over those that
// an earlier try wrote. An absent list sets no property.
WITH COLLECT {
  MATCH (g:WholeGroup {build: $build}) WHERE $first < g.rank <= $first + size($rows.name)
  RETURN g.rank
} AS written
UNWIND range(0, size($rows.name) - 1) AS i
WITH i, $first + i + 1 AS rank, $rows.vertices[i] AS vertices WHERE NOT rank IN written
CREATE (g:WholeGroup {build: $build, rank: rank, size: size(vertices), name: $rows.name[i],
                      vertices: vertices, weight: $rows.weight[i], at_least: $rows.at_least[i],
                      at_most: $rows.at_most[i], probability: $rows.probability[i],
                      count: $rows.count[i], expected: $rows.expected[i], q_value: $rows.q_value[i]})
WITH g, vertices
UNWIND vertices AS id
MATCH (v:Vertex {build: $build, id: id})
CREATE (g)-[:HAS_VERTEX]->(v)
