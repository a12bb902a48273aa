// Save progress or an outcome, renew the lease, and learn which jobs should stop.
// A job that has ended keeps its outcome.
UNWIND $jobs AS job
MATCH (j:MetaplexJob {id: job.id})
SET j.seen = timestamp()
WITH j, job, j.state IN ['queued', 'running'] AS open
SET j += CASE WHEN open THEN job ELSE {} END
RETURN job.id AS id, j.cancel OR NOT open AS stop
