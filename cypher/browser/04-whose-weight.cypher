// Whose weight the heaviest facet holds
// The amounts add up to the facet's weight.
MATCH (m:MetaplexHead {name: 'world-borders'})
MATCH (f:Facet {build: m.build})
WITH f ORDER BY f.weight DESC LIMIT 1
MATCH path = (f)-[:CONTAINS*0..]->(v:Vertex)
WITH f, v, sum(reduce(share = 1.0, c IN relationships(path) | share * c.fraction)) AS share
RETURN f.name AS facet, v.label AS vertex, share, share * v.weight AS amount
ORDER BY amount DESC
