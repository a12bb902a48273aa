// The nodes of a batch whose reply was lost.
MATCH (s:Simplex {build: $build, dim: $dim}) WHERE $first <= s.position < $stop
RETURN collect(s.position) AS positions, collect(elementId(s)) AS nodes
