// A page of one dimension, in the order of the index. With no filter, $first skips for free.
// `gaps` counts the deleted simplices, which would have shifted the page.
MATCH (s:Simplex {build: $build, dim: $dim})
WHERE s.position >= $first AND ($facet IS NULL OR s:Facet = $facet)
WITH s ORDER BY s.position SKIP $offset LIMIT $limit
WITH max(s.position) AS last, collect(s {
  .dim, .position, .vertices, .weight, .upper_degree, facet: s:Facet, .link_weight, .group_rank,
  .at_least, .at_most, .probability, .count, .expected, .q_value, .seal,
  labels: [id IN s.vertices | COLLECT { MATCH (v:Vertex {build: $build, id: id}) RETURN v.label }[0]]
}) AS items
RETURN items, last + 1 - $first - COUNT {
  MATCH (s:Simplex {build: $build, dim: $dim}) WHERE $first <= s.position <= last
} AS gaps
