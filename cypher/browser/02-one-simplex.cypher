// One simplex with its faces
// List its vertex ids in any order. Each arrow carries the fraction that the face passes up.
WITH ['CN', 'IN', 'PK'] AS ids
MATCH (m:MetaplexHead {name: 'world-borders'})
MATCH (:Vertex {build: m.build, id: ids[0]})<-[:CONTAINS*0..]-(s:Simplex {dim: size(ids) - 1})
WHERE all(id IN ids WHERE id IN s.vertices)
WITH DISTINCT s
MATCH path = (s)-[:CONTAINS*0..]->()
RETURN path
