// Conservation of weight
// The facets weigh what the vertices do.
MATCH (m:MetaplexHead {name: 'world-borders'})
MATCH (s:Simplex {build: m.build})
RETURN sum(CASE WHEN s:Vertex THEN s.weight END) AS vertex_weight,
       sum(CASE WHEN s:Facet THEN s.weight END) AS facet_weight
