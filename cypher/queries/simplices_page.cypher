// A page of one dimension, in the order of the index. With no filter, $first skips for free.
MATCH (s:Simplex {build: $build, dim: $dim})
WHERE s.position >= $first AND ($facet IS NULL OR s:Facet = $facet)
WITH s ORDER BY s.position SKIP $offset LIMIT $limit
RETURN collect(s {
  .dim, .vertices, .weight, .upper_degree, facet: s:Facet, .at_least, .at_most, .probability,
  labels: COLLECT { UNWIND s.vertices AS id MATCH (v:Vertex {build: $build, id: id}) RETURN v.label }
}) AS items
