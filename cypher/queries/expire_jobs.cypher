// Forget jobs that ended long ago.
MATCH (j:MetaplexJob) WHERE NOT j.state IN ['queued', 'running'] AND j.seen < timestamp() - $age
WITH j LIMIT 1000
DELETE j
