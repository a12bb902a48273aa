// From here on, a large write-back will be finished, by whichever process.
MATCH (p:MetaplexPending {build: $build, id: $id})
SET p.decided = true
