// The metaplexes of an earlier format.
MATCH (m:MetaplexHead) WHERE m.format < $format
RETURN m.name AS name
