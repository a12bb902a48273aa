// The same page of a metaplex that was stored with no ranks on its groups.
UNWIND range(2, $dim) AS dim
MATCH (s:Simplex {build: $build, dim: dim}) WHERE s.position >= 0 AND s:Facet
WITH s ORDER BY s.weight DESC, s.dim, s.position SKIP $offset LIMIT $limit
RETURN collect(s {
  .vertices, .dim, .weight,
  labels: COLLECT { UNWIND s.vertices AS id MATCH (v:Vertex {build: $build, id: id}) RETURN v.label }
}) AS items
