"""Neo4j, which is the record of every stored metaplex."""
