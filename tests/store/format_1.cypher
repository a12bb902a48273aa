// A store as format 1 wrote it: the paw, with members and one stored centrality. Never edit this.
MERGE (store:MetaplexStore {id: 1}) SET store.format = 1
CREATE (:MetaplexBuild {id: 'format1', state: 'published', owner: 'gone|1|1|x', dims: 3, fractions: '[]'})
CREATE (:Metaplex:MetaplexHead {
  name: 'format 1', build: 'format1', format: 1, created: '2026-12-21T00:00:00+00:00', given: false,
  total_weight: 14.0, simplices: [4, 4, 1], facets: [0, 1, 1], drop_lone_vertices: false,
  contribution: 'equal', merge_links: 'sum', rule: 'mean', theta_factor: 1.0,
  summary: '{"name": "format 1", "build": "format1", "created": "2026-12-21T00:00:00+00:00", "total_weight": 14.0, "dimensions": [{"dim": 0, "simplices": 4, "candidates": null, "threshold": null, "ties": 0, "facets": 0, "facet_weight": 0.0, "non_facet_weight": 14.0}, {"dim": 1, "simplices": 4, "candidates": null, "threshold": null, "ties": 0, "facets": 1, "facet_weight": 2.0, "non_facet_weight": 12.0}, {"dim": 2, "simplices": 1, "candidates": 1, "threshold": 10.5, "ties": 0, "facets": 1, "facet_weight": 12.0, "non_facet_weight": 0.0}], "notices": [], "given": false, "options": {"missing_weight": null, "drop_lone_vertices": false, "contribution": "equal", "merge_links": "sum", "rule": "mean", "theta_factor": 1.0, "max_dim": null}, "input": {"format": "objects"}}'})
CREATE (a:Simplex:Vertex {build: 'format1', dim: 0, position: 0, id: 'a', label: 'a', name: 'a', vertices: ['a'], weight: 6.0, upper_degree: 2}),
       (b:Simplex:Vertex {build: 'format1', dim: 0, position: 1, id: 'b', label: 'b', name: 'b', vertices: ['b'], weight: 4.0, upper_degree: 2}),
       (c:Simplex:Vertex {build: 'format1', dim: 0, position: 2, id: 'c', label: 'c', name: 'c', vertices: ['c'], weight: 3.0, upper_degree: 3}),
       (d:Simplex:Vertex {build: 'format1', dim: 0, position: 3, id: 'd', label: 'd', name: 'd', vertices: ['d'], weight: 1.0, upper_degree: 1}),
       (a)-[:HAS_MEMBER]->(:Member {build: 'format1', name: 'old', weight: 4.0}),
       (a)-[:HAS_MEMBER]->(:Member {build: 'format1', name: 'young', weight: 2.0}),
       (ab:Simplex {build: 'format1', dim: 1, position: 0, name: 'a · b', vertices: ['a', 'b'], labels: ['a', 'b'], weight: 5.0, upper_degree: 1, degree_a100: 84.0, component_size: 3}),
       (ac:Simplex {build: 'format1', dim: 1, position: 1, name: 'a · c', vertices: ['a', 'c'], labels: ['a', 'c'], weight: 4.0, upper_degree: 1, degree_a100: 96.0, component_size: 3}),
       (bc:Simplex {build: 'format1', dim: 1, position: 2, name: 'b · c', vertices: ['b', 'c'], labels: ['b', 'c'], weight: 3.0, upper_degree: 1, degree_a100: 108.0, component_size: 3}),
       (cd:Simplex:Facet {build: 'format1', dim: 1, position: 3, name: 'c · d', vertices: ['c', 'd'], weight: 2.0, upper_degree: 0}),
       (abc:Simplex:Facet {build: 'format1', dim: 2, position: 0, name: 'a · b · c', vertices: ['a', 'b', 'c'], weight: 12.0, upper_degree: 0}),
       (:MetaplexRanking {build: 'format1', key: '1:degree_a100', chunk: 0, positions: [2, 1, 0], total: 3,
                          about: '{"measure": "degree", "dim": 1, "alpha": 1.0, "estimate": null, "property": "degree_a100"}'})
WITH [[ab, a], [ab, b], [ac, a], [ac, c], [bc, b], [bc, c], [cd, c], [cd, d], [abc, ab], [abc, ac], [abc, bc]] AS pairs
UNWIND pairs AS pair
WITH pair[0] AS simplex, pair[1] AS face
CREATE (simplex)-[:CONTAINS {fraction: 1.0 / face.upper_degree, contribution: face.weight / face.upper_degree}]->(face)
