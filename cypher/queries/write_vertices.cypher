// One batch of vertices, given as columns.
UNWIND range(0, size($id) - 1) AS i
CREATE (v:Simplex:Vertex {build: $build, dim: 0, position: $first + i, id: $id[i],
                          label: $label[i], name: $label[i], vertices: [$id[i]],
                          weight: $weight[i], upper_degree: $upper_degree[i], seal: $seal[i]})
FOREACH (_ IN CASE $upper_degree[i] WHEN 0 THEN [1] ELSE [] END | SET v:Facet)
RETURN collect([$first + i, elementId(v)]) AS nodes
