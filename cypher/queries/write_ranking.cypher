// The order and the values of a stored centrality, in chunks, so that a page reads no more than it
// shows. An index on each centrality would do the same, but would slow every later write.
UNWIND range(0, size($positions) - 1) AS chunk
MERGE (r:MetaplexRanking {build: $build, key: $key, chunk: chunk})
SET r.positions = $positions[chunk], r.values = $values[chunk], r.about = $about, r.total = $total
