// The format of the store, and the newest that any metaplex in it claims.
RETURN coalesce(COLLECT { MATCH (s:MetaplexStore) RETURN s.format }[0], 0) AS store,
       coalesce(COLLECT { MATCH (m:MetaplexHead) RETURN max(m.format) }[0], 0) AS newest
