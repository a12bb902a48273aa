// How many metaplexes `heads` lists.
MATCH (m:MetaplexHead) WHERE m.name IS :: STRING NOT NULL AND m.summary CONTAINS m.build
RETURN count(m) AS total
