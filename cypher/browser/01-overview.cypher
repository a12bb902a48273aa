// Overview: every stored metaplex
// The lists are by dimension: vertices, edges, triangles, ...
MATCH (m:MetaplexHead)
RETURN m.name AS name, m.simplices AS simplices, m.facets AS facets,
       m.total_weight AS total_weight, m.rule AS rule, m.created AS created
ORDER BY name
