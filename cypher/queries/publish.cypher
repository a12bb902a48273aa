// Point a name at a finished build, and retire the one it had. No row: the name is taken.
// The first SET locks the node, so of two builds of one name the second sees the first.
MERGE (m:MetaplexHead {name: $name})
SET m:Metaplex, m.name = $name
WITH m, toStringOrNull(m.build) AS old WHERE old IS NULL OR $replace
MATCH (b:MetaplexBuild {id: $properties.build})
SET m = $properties, b.state = 'published', b.replaced = coalesce(old, '')
WITH old
OPTIONAL MATCH (previous:MetaplexBuild {id: old})
SET previous.state = 'retired'
RETURN old
