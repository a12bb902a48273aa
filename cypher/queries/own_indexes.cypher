// Our indexes that are still being filled.
SHOW INDEXES YIELD name, state WHERE name STARTS WITH 'metaplex_' AND state <> 'ONLINE'
RETURN name
