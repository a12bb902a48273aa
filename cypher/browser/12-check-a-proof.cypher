// Check a triangle's proof
// A corner's two sides must overlap in `proved` of its events. A bound can also rest on more.
WITH ['ay', 'es', 'qu'] AS ids
MATCH (m:MetaplexHead {name: 'world-languages'})
UNWIND ids AS id
MATCH (corner:Vertex {build: m.build, id: id})<-[:CONTAINS]-(side:Simplex)
WHERE all(end IN side.vertices WHERE end IN ids)
WITH corner, collect(side.name + ': ' + toInteger(side.link_weight)) AS sides,
     sum(side.link_weight) AS together
RETURN corner.label AS corner, toInteger(corner.weight) AS events, sides,
       toInteger(together - corner.weight) AS proved
ORDER BY proved DESC
