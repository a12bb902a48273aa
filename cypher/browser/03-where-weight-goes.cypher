// Where a vertex's weight goes
// Fractions multiply along each way up. Over the facets, the shares add up to 1.
MATCH (m:MetaplexHead {name: 'world-borders'})
MATCH (v:Vertex {build: m.build, id: 'IN'})
MATCH path = (v)<-[:CONTAINS*0..]-(f:Facet)
WITH v, f, sum(reduce(share = 1.0, c IN relationships(path) | share * c.fraction)) AS share
RETURN f.name AS facet, share, share * v.weight AS amount
ORDER BY share DESC
