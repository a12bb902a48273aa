// Record a job before it is acknowledged.
CREATE (:MetaplexJob {id: $id, kind: $kind, state: 'queued', owner: $owner, cancel: false,
                      created: timestamp(), seen: timestamp()})
