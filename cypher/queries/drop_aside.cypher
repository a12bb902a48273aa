// A part is done, or not wanted.
MATCH (p:MetaplexPending {build: $build, id: $id})
SET p.seen = timestamp()
WITH p
MATCH (p)-[:HAS_PART]->(part:MetaplexPart {place: $place})
DETACH DELETE part
