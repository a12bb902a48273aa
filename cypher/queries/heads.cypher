// A page of metaplexes, by name.
RETURN COUNT { (:MetaplexHead) } AS total,
       COLLECT {
         MATCH (m:MetaplexHead)
         WITH m.name AS name, m.summary AS summary WHERE summary IS NOT NULL
         RETURN summary ORDER BY name SKIP $offset LIMIT $limit
       } AS summaries
