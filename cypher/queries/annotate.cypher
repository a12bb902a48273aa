// Set one property on one batch of a user's nodes, each provided that it is still the same.
UNWIND $entries AS entry
MATCH (n) WHERE elementId(n) = entry[0] AND $node_label IN labels(n)
  AND coalesce(toStringOrNull(n[$id]), '') = entry[1]
SET n[$property] = entry[2]
