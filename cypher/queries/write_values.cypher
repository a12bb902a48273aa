// Set properties on one batch of simplices.
UNWIND range(0, size($positions) - 1) AS i
MATCH (s:Simplex {build: $build, dim: $dim, position: $positions[i]})
SET s += $values[i]
