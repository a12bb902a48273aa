// Record a job before it is acknowledged.
MERGE (j:MetaplexJob {id: $id})
ON CREATE SET j.kind = $kind, j.state = 'queued', j.owner = $owner, j.cancel = false,
              j.created = timestamp(), j.seen = timestamp()
