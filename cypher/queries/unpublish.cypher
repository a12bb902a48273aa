// Remove a name. From here on its build is invisible, and waits to be swept.
MATCH (m:MetaplexHead {name: $name})
SET m.name = $name
WITH m, m.build AS build
OPTIONAL MATCH (b:MetaplexBuild {id: build})
SET b.state = 'retired'
DETACH DELETE m
RETURN build
