// A page of the simplices that contain a vertex. No row: there is no such vertex.
// `whole`: none of them has lost a coface.
MATCH (vertex:Vertex {build: $build, id: $vertex})
WITH COLLECT {
  MATCH (vertex)<-[:CONTAINS*0..]-(s:Simplex)
  WITH DISTINCT s WHERE s.build = $build
  RETURN s
} AS star
WITH star, COLLECT {
  UNWIND star AS s
  WITH s WHERE ($dim IS NULL OR s.dim = $dim) AND ($facet IS NULL OR s:Facet = $facet)
  RETURN s ORDER BY s.dim, s.position
} AS found
RETURN size(found) AS total, [s IN found[$offset..$offset + $limit] | s {
  .dim, .position, .vertices, .weight, .upper_degree, facet: s:Facet, .link_weight, .group_rank,
  .at_least, .at_most, .probability, .count, .expected, .q_value, .seal,
  labels: [id IN s.vertices | COLLECT { MATCH (v:Vertex {build: $build, id: id}) RETURN v.label }[0]]
}] AS items,
all(s IN star WHERE s.upper_degree = COUNT { (s)<-[:CONTAINS]-(:Simplex {build: $build}) }) AS whole
