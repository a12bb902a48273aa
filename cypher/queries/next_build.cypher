// The next build id among all simplices, found in the index, and whether it is of ours and has
// lost both of its bookkeeping nodes.
MATCH (s:Simplex) USING INDEX s:Simplex(build, dim, position)
WHERE s.build > $after AND s.dim IS NOT NULL AND s.position IS NOT NULL
WITH s ORDER BY s.build LIMIT 1
RETURN s.build AS build,
       s.seal IS :: INTEGER NOT NULL AND s.build =~ '[0-9a-f]{16}'
       AND NOT EXISTS { MATCH (:MetaplexBuild {id: s.build}) }
       AND NOT EXISTS { MATCH (m:Metaplex|MetaplexHead {build: s.build}) } AS orphaned
