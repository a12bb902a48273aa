// Lock a build until this transaction ends, renew its lease, and say what state it is in.
MATCH (b:MetaplexBuild {id: $build})
SET b.seen = timestamp()
RETURN b.state AS state
