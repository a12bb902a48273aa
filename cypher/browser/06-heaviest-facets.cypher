// The heaviest facets
// A facet lies in no larger simplex, so it is where weight ends.
MATCH (m:MetaplexHead {name: 'world-borders'})
MATCH (f:Facet {build: m.build})
RETURN f.name AS facet, f.dim AS dim, f.weight AS weight, round(100 * f.weight / m.total_weight, 2) AS percent
ORDER BY weight DESC LIMIT 20
