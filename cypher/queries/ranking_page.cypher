// A page of a stored centrality, from the metaplex's name in one round trip.
// No row: it is not stored. Fewer items than `places`: it was swept meanwhile.
MATCH (m:MetaplexHead {name: $name}) WHERE m.format <= $format
WITH m.build AS build
MATCH (first:MetaplexRanking {build: build, key: $key, chunk: 0}) WHERE first.about = $about
WITH build, first.total AS total
WITH build, total, CASE WHEN $offset + $limit < total THEN $offset + $limit ELSE total END AS stop
WITH build, total, CASE WHEN $ascending THEN total - stop ELSE $offset END AS low,
     CASE WHEN $ascending THEN total - $offset ELSE stop END AS high
RETURN total, high - low AS places, COLLECT {
  UNWIND range(low / $chunk, (high - 1) / $chunk) AS chunk
  MATCH (r:MetaplexRanking {build: build, key: $key, chunk: chunk})
  WITH chunk * $chunk AS base, r.positions AS positions
  UNWIND [at IN range(CASE WHEN low > base THEN low ELSE base END,
                      CASE WHEN high < base + $chunk THEN high ELSE base + $chunk END - 1)
          | [at, positions[at - base]]] AS place
  MATCH (s:Simplex {build: build, dim: $dim, position: place[1]})
  RETURN [place[0] + 1, s.vertices, s.labels, s.weight, s[$property], s.component_size]
} AS items
