// The digests of the values that were written to a property of a user's nodes.
MATCH (a:MetaplexAnnotation {property: $property})
RETURN a.digests AS digests
