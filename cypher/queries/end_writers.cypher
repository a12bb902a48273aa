// Wait for a build's batches in flight, and allow no more.
MATCH (:MetaplexBuild {id: $build})-[:HAS_WRITER]->(w:MetaplexWriter)
DETACH DELETE w
