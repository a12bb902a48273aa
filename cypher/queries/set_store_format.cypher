// Record a finished migration. The format never goes down.
MERGE (s:MetaplexStore {id: 1})
SET s.format = CASE WHEN s.format > $format THEN s.format ELSE $format END
