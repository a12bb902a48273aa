// Last of all, the rankings and the build's own node.
MATCH (b:MetaplexBuild {id: $build})
CALL () {
  MATCH (r:MetaplexRanking {build: $build}) WHERE r.key IS NOT NULL AND r.chunk IS NOT NULL
  DETACH DELETE r
}
DETACH DELETE b
