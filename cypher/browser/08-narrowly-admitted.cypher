// The triangles that were most narrowly admitted
// Under the paper's rule, theta is three times the mean edge weight.
MATCH (m:MetaplexHead {name: 'world-borders'})
MATCH (e:Simplex {build: m.build, dim: 1}) WHERE e.position >= 0
WITH m, 3 * avg(e.weight) * m.theta_factor AS theta
MATCH (t:Simplex {build: m.build, dim: 2})-[:CONTAINS]->(side) WHERE t.position >= 0
WITH t, theta, sum(side.weight) AS boundary_weight
RETURN t.name AS triangle, boundary_weight, theta, boundary_weight - theta AS margin
ORDER BY margin LIMIT 20
