// A page of the groups, best first, which reads no more than it shows.
MATCH (s:Facet {build: $build}) WHERE $offset < s.group_rank <= $offset + $limit
WITH s ORDER BY s.group_rank
RETURN collect(s {
  .vertices, .dim, .weight, .at_least, .at_most, .probability,
  labels: COLLECT { UNWIND s.vertices AS id MATCH (v:Vertex {build: $build, id: id}) RETURN v.label }
}) AS items
