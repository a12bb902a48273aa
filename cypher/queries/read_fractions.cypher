// The explicit fractions that a build was given, as JSON.
MATCH (b:MetaplexBuild {id: $build})
RETURN b.fractions AS fractions
