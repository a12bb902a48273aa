// A page of a stored centrality, from the metaplex's name in one round trip. No row: it is not
// stored, or not yet whole. Fewer items than `places`: it was deleted meanwhile.
MATCH (m:MetaplexHead {name: $name}) WHERE $oldest_format <= m.format <= $format
WITH m.build AS build, m.rule AS rule
MATCH (first:MetaplexRanking {build: build, key: $key, chunk: 0})
WHERE first.about = $about
  AND NOT EXISTS { MATCH (:MetaplexPending {build: build, key: $key, decided: true}) }
WITH build, rule, first.total AS total
WITH build, rule, total, CASE WHEN $offset + $limit < total THEN $offset + $limit ELSE total END AS stop
WITH build, rule, total, CASE WHEN $ascending THEN total - stop ELSE $offset END AS low,
     CASE WHEN $ascending THEN total - $offset ELSE stop END AS high
RETURN build, rule, total, high - low AS places, COLLECT {
  UNWIND range(low / $chunk, (high - 1) / $chunk) AS chunk
  MATCH (r:MetaplexRanking {build: build, key: $key, chunk: chunk}) WHERE r.about = $about
  WITH chunk * $chunk AS base, r.positions AS positions, r.values AS values
  UNWIND [at IN range(CASE WHEN low > base THEN low ELSE base END,
                      CASE WHEN high < base + $chunk THEN high ELSE base + $chunk END - 1)
          | [at, positions[at - base], values[at - base]]] AS place
  MATCH (s:Simplex {build: build, dim: $dim, position: place[1]})
  WHERE s[$property] = coalesce(place[2], s[$property])
  RETURN s {
    .dim, .position, .vertices, .weight, .upper_degree, facet: s:Facet, .link_weight, .group_rank,
    .at_least, .at_most, .probability, .count, .expected, .q_value, .seal,
    .labels, .component_size,
    rank: place[0] + 1, value: s[$property]
  }
} AS items
