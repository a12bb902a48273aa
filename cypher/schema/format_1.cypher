// Format 1. Constraints lie only on labels of our own, because the database may hold a
// user's graph with :Metaplex, :Simplex or :Vertex nodes. Every statement is safe to repeat.
CREATE CONSTRAINT metaplex_store IF NOT EXISTS FOR (s:MetaplexStore) REQUIRE s.id IS UNIQUE;
CREATE CONSTRAINT metaplex_name IF NOT EXISTS FOR (m:MetaplexHead) REQUIRE m.name IS UNIQUE;
CREATE CONSTRAINT metaplex_build IF NOT EXISTS FOR (b:MetaplexBuild) REQUIRE b.id IS UNIQUE;
CREATE CONSTRAINT metaplex_job IF NOT EXISTS FOR (j:MetaplexJob) REQUIRE j.id IS UNIQUE;
CREATE INDEX metaplex_simplex IF NOT EXISTS FOR (s:Simplex) ON (s.build, s.dim, s.position);
CREATE INDEX metaplex_vertex IF NOT EXISTS FOR (v:Vertex) ON (v.build, v.id);
CREATE INDEX metaplex_ranking IF NOT EXISTS FOR (r:MetaplexRanking) ON (r.build, r.key, r.chunk);
