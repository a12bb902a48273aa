// Delete a few blocks of events. Each is large.
MATCH (e:MetaplexEvents {build: $build})
WITH e LIMIT 1 + $limit / 1000
DETACH DELETE e
RETURN count(*) AS deleted
