"""A Neo4j Community server that metaplex fetches and runs by itself."""
