// Mark a write-back that takes several transactions, and take away the ranking that it replaces.
CREATE (:MetaplexWriteBack {build: $build, key: $key, owner: $owner, seen: timestamp(),
                            dims: $dims, properties: $properties})
WITH 1 AS _
MATCH (r:MetaplexRanking {build: $build, key: $key}) WHERE r.chunk IS NOT NULL
DELETE r
