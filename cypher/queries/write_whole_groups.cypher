// One batch of whole groups, given as columns. It renews the build's lease, and passes over the
// groups that an earlier try wrote.
CALL () {
  MATCH (:MetaplexBuild {id: $build})-[:HAS_WRITER]->(w:MetaplexWriter) SET w.seen = timestamp()
}
WITH COLLECT {
  MATCH (g:WholeGroup {build: $build}) WHERE $first <= g.rank < $first + size($weight) RETURN g.rank
} AS written
UNWIND range(0, size($weight) - 1) AS i
WITH i WHERE NOT $first + i IN written
CREATE (g:WholeGroup {build: $build, rank: $first + i, size: size($vertices[i]), name: $name[i],
                      vertices: $vertices[i], weight: $weight[i], at_least: $at_least[i],
                      at_most: $at_most[i], probability: $probability[i], count: $count[i],
                      expected: $expected[i], q_value: $q_value[i]})
WITH g, i
UNWIND $vertices[i] AS id
MATCH (v:Vertex {build: $build, id: id})
CREATE (g)-[:HAS_VERTEX]->(v)
