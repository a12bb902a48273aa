// Save progress or an outcome, renew the lease, and learn which jobs should stop.
// A job that has ended keeps its outcome, and one whose write counts can only succeed.
UNWIND $jobs AS job
MATCH (j:MetaplexJob {id: job.id})
SET j.seen = timestamp(), j.doubted = null
WITH j, job, j.state IN ['queued', 'running'] AS open, j.concluded IS NOT NULL AS concluded
SET j += CASE
  WHEN NOT open THEN {}
  WHEN job.state IN ['queued', 'running'] OR NOT concluded THEN job
  ELSE {state: 'succeeded', progress: 1.0, result: j.concluded}
END
RETURN job.id AS id, NOT concluded AND (j.cancel OR NOT open) AS stop
