// One batch of a higher dimension, as columns. One call of `properties` costs less than looking up
// four of them, and flat lists decode several times faster than a list for each simplex.
// `collect` passes over nulls, so a property that no simplex has gives an empty column.
MATCH (s:Simplex {build: $build, dim: $dim}) WHERE $first <= s.position < $stop
WITH s, properties(s) AS p
WITH [collect(s.position), collect(p.weight), collect(p.upper_degree), collect(s:Facet),
      collect(p.link_weight), collect(coalesce(p.group_rank, NaN)),
      collect(p[$evidence[0]]), collect(p[$evidence[1]]), collect(p[$evidence[2]]),
      collect(coalesce(p.seal, NaN))] AS numbers,
     sum(abs(COUNT { (s)-[:CONTAINS]->() } - $dim - 1)) AS wrong_links,
     collect(p.vertices) AS lists
RETURN numbers, wrong_links, COLLECT { UNWIND lists AS list UNWIND list AS id RETURN id } AS ids
