// The centralities that have been written back.
MATCH (r:MetaplexRanking {build: $build, chunk: 0}) WHERE r.key IS NOT NULL
RETURN r.about AS about ORDER BY r.key
