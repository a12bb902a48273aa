// One metaplex.
MATCH (m:MetaplexHead {name: $name})
RETURN m.name AS name, m.build AS build, m.format AS format, m.summary AS summary
