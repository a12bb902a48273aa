// A page of metaplexes, by name.
MATCH (m:MetaplexHead)
WITH m.name AS name, m.build AS build, m.format AS format, m.summary AS summary
WHERE name IS :: STRING NOT NULL AND summary CONTAINS build
RETURN name, build, format, summary ORDER BY name SKIP $offset LIMIT $limit
