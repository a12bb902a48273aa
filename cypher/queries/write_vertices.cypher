// One batch of vertices, given as columns.
UNWIND range(0, size($rows.id) - 1) AS i
CREATE (v:Simplex:Vertex {build: $build, dim: 0, position: $first + i, id: $rows.id[i],
                          label: $rows.label[i], name: $rows.label[i], vertices: [$rows.id[i]],
                          weight: $rows.weight[i], upper_degree: $rows.upper_degree[i],
                          seal: $rows.seal[i]})
FOREACH (_ IN CASE $rows.upper_degree[i] WHEN 0 THEN [1] ELSE [] END | SET v:Facet)
RETURN collect($first + i) AS positions, collect(elementId(v)) AS nodes
