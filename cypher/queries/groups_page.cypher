// A page of the groups, which reads no more than it shows.
MATCH (s:Facet {build: $build}) WHERE $offset < s.group_rank <= $offset + $limit
RETURN collect(s {
  .dim, .position, .vertices, .weight, .upper_degree, facet: s:Facet, .link_weight, .group_rank,
  .at_least, .at_most, .probability, .count, .expected, .q_value, .seal,
  labels: [id IN s.vertices | COLLECT { MATCH (v:Vertex {build: $build, id: id}) RETURN v.label }[0]]
}) AS items
