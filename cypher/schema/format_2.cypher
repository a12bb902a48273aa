// Format 2 ranks the groups, and holds the counts rule's evidence. Metaplexes of format 1 stay as
// they are: their groups are sorted when they are asked for.
CREATE INDEX metaplex_group IF NOT EXISTS FOR (f:Facet) ON (f.build, f.group_rank);
