// Format 3 adds whole groups, the observed rule, the events that a metaplex was made from, and the
// options link_measure and listed_from.
// Each metaplex of format 2 is upgraded by `store/upgrading.py`.
CREATE INDEX metaplex_whole_group IF NOT EXISTS FOR (g:WholeGroup) ON (g.build, g.rank);
