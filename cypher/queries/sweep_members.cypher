// Delete one batch of members.
MATCH (v:Vertex {build: $build})-[:HAS_MEMBER]->(member:Member {build: $build})
WHERE v.id IS NOT NULL
WITH member LIMIT $limit
DETACH DELETE member
RETURN count(*) AS deleted
