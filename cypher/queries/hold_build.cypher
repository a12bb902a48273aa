// Lock a build until this transaction ends, and say what state it is in.
MATCH (b:MetaplexBuild {id: $build})
SET b.held = timestamp()
RETURN b.state AS state
