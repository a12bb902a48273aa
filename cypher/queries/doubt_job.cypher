// Note that a job's lease has run out, unless it has been renewed meanwhile.
MATCH (j:MetaplexJob {id: $id, seen: $seen})
SET j.doubted = timestamp()
