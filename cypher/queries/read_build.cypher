// The explicit fractions that a build was given, and the gaps in its input, as JSON.
MATCH (b:MetaplexBuild {id: $build})
RETURN b.fractions AS fractions, b.gaps AS gaps
