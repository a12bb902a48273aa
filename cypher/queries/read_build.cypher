// The explicit fractions that a build was given, the gaps in its input, and its tally, as JSON.
MATCH (b:MetaplexBuild {id: $build})
RETURN b.fractions AS fractions, b.gaps AS gaps, b.tallied AS tallied
