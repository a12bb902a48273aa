// One batch of vertices, given as columns.
UNWIND range(0, size($ids) - 1) AS i
CREATE (v:Simplex:Vertex {build: $build, dim: 0, position: $first + i, id: $ids[i],
                          label: $labels[i], name: $labels[i], vertices: [$ids[i]],
                          weight: $weights[i], upper_degree: $upper_degrees[i]})
FOREACH (_ IN CASE $upper_degrees[i] WHEN 0 THEN [1] ELSE [] END | SET v:Facet)
RETURN collect(elementId(v)) AS nodes
