// How many vertices a build has.
MATCH (v:Vertex {build: $build}) WHERE v.id IS NOT NULL
RETURN count(v) AS vertices
