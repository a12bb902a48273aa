// The large write-backs, of one build or of all, that are under way or were abandoned.
MATCH (p:MetaplexPending) WHERE p.build = coalesce($build, p.build)
RETURN p.id AS id, p.build AS build, p.key AS key, p.owner AS owner, p.decided AS decided,
       timestamp() - p.seen AS idle
