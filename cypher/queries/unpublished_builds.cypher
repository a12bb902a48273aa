// The builds that are being written, were abandoned, or wait to be swept.
MATCH (b:MetaplexBuild) WHERE b.state <> 'published'
RETURN b.id AS build, b.state AS state, b.owner AS owner, timestamp() - b.seen AS idle
