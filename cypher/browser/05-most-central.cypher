// The most central edges, by a stored centrality
// Seeds come with this one. POST /v1/metaplexes/{name}/centralities stores others.
MATCH (m:MetaplexHead {name: 'world-borders'})
MATCH (s:Simplex {build: m.build, dim: 1})
WHERE s.position >= 0 AND s.harmonic_a100 IS NOT NULL
RETURN s.name AS edge, s.harmonic_a100 AS harmonic, s.weight AS weight, s.component_size AS component_size
ORDER BY harmonic DESC LIMIT 20
