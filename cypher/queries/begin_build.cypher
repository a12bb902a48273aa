// A build is a lease, which each batch renews. Each of its parallel writers locks a node of its
// own, so that they never wait for one another, while whoever ends the lease waits for them all.
MERGE (b:MetaplexBuild {id: $build})
ON CREATE SET b += $about, b.state = 'writing'
FOREACH (lane IN range(0, $writers - 1) |
  MERGE (b)-[:HAS_WRITER]->(w:MetaplexWriter {lane: lane})
  SET w.state = 'writing', w.seen = timestamp())
