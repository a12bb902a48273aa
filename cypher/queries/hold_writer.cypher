// Lock one of a build's writers until this transaction ends, and renew the lease.
MATCH (:MetaplexBuild {id: $build})-[:HAS_WRITER]->(w:MetaplexWriter {lane: $lane})
SET w.seen = timestamp()
RETURN w.state AS state
