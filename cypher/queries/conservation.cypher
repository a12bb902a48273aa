// The weight in facets and in other simplices of each dimension, summed from the stored nodes.
UNWIND range(0, $dim) AS dim
MATCH (s:Simplex {build: $build, dim: dim}) WHERE s.position >= 0
RETURN dim, count(s) AS simplices, count(CASE WHEN s:Facet THEN 1 END) AS facets,
       sum(CASE WHEN s:Facet THEN s.weight ELSE 0.0 END) AS facet_weight,
       sum(CASE WHEN s:Facet THEN 0.0 ELSE s.weight END) AS non_facet_weight
ORDER BY dim
