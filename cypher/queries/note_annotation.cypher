// Keep those digests, but leave no node in a database that holds no store of ours.
MATCH (:MetaplexStore)
MERGE (a:MetaplexAnnotation {property: $property})
SET a.digests = $digests
