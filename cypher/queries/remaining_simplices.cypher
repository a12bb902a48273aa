// The simplices of one dimension, as they are now.
MATCH (s:Simplex {build: $build, dim: $dim}) WHERE s.position >= 0 AND s.vertices IS :: LIST<ANY>
RETURN s.vertices AS vertices
