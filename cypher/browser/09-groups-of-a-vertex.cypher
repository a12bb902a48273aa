// The admitted groups around one vertex
// Best seen as a graph.
MATCH (m:MetaplexHead {name: 'world-borders'})
MATCH (:Vertex {build: m.build, id: 'NG'})<-[:CONTAINS*2..]-(group:Facet)
WITH DISTINCT group LIMIT 25
MATCH path = (group)-[:CONTAINS*]->(:Vertex)
RETURN path
