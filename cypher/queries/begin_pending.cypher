// Begin a write-back that is too large for one transaction.
MERGE (p:MetaplexPending {build: $build, id: $id})
ON CREATE SET p.key = $key, p.owner = $owner, p.seen = timestamp(), p.decided = false,
              p.ending = false
