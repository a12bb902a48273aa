// A page of the simplices that contain a vertex. No row: there is no such vertex.
MATCH (vertex:Vertex {build: $build, id: $vertex})
WITH COLLECT {
  MATCH (vertex)<-[:CONTAINS*0..]-(s:Simplex)
  WITH DISTINCT s
  WHERE s.build = $build AND ($dim IS NULL OR s.dim = $dim) AND ($facet IS NULL OR s:Facet = $facet)
  RETURN s ORDER BY s.dim, s.position
} AS found
RETURN size(found) AS total, [s IN found[$offset..$offset + $limit] | s {
  .dim, .vertices, .weight, .upper_degree, facet: s:Facet, .at_least, .at_most, .probability,
  labels: COLLECT { UNWIND s.vertices AS id MATCH (v:Vertex {build: $build, id: id}) RETURN v.label }
}] AS items
