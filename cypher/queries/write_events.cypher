// One block of a build's events. It renews the build's lease.
CALL () {
  MATCH (:MetaplexBuild {id: $build})-[:HAS_WRITER]->(w:MetaplexWriter) SET w.seen = timestamp()
}
MATCH (b:MetaplexBuild {id: $build})
SET b.event_blocks = $blocks
MERGE (e:MetaplexEvents {build: $build, position: $position})
SET e.data = $data
