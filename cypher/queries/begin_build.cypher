// A build is a lease, which each batch renews. Each of its parallel writers locks a node of its
// own, so that they never wait for one another, while whoever ends the lease waits for them all.
CREATE (b:MetaplexBuild {id: $build, state: 'writing', owner: $owner, dims: $dims,
                         fractions: $fractions, gaps: $gaps, tallied: $tallied})
FOREACH (lane IN range(0, $writers - 1) |
  CREATE (b)-[:HAS_WRITER]->(:MetaplexWriter {lane: lane, state: 'writing', seen: timestamp()}))
