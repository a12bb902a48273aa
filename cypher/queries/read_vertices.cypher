// One batch of vertices, as columns like those of `read_simplices`, with their members.
// A degree is cheap, so the other ends of relationships are looked at only where it calls for that.
MATCH (s:Simplex {build: $build, dim: 0}) WHERE $first <= s.position < $stop
WITH s, properties(s) AS p
RETURN [collect(s.position), collect(p.weight), collect(p.upper_degree), collect(s:Facet),
        collect(p.link_weight), collect(p.group_rank),
        collect(p[$evidence[0]]), collect(p[$evidence[1]]), collect(p[$evidence[2]]),
        collect(coalesce(p.seal, NaN))] AS numbers,
       count(CASE
         WHEN COUNT { (s)<-[:CONTAINS]-() } = p.upper_degree THEN null
         WHEN COUNT { (s)<-[:CONTAINS]-(:Simplex {build: $build}) } <> p.upper_degree THEN 1
       END) AS wrong_links,
       collect(CASE WHEN s:Vertex AND p.vertices = [p.id] THEN p.id END) AS ids,
       collect(p.label) AS labels,
       collect(CASE WHEN COUNT { (s)-[:HAS_MEMBER]->() } > 0 THEN
         [(s)-[:HAS_MEMBER]->(m:Member {build: $build}) | [s.position, m.name, m.weight]]
       END) AS members
