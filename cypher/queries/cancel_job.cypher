// Ask the process that runs a job to stop it.
MATCH (j:MetaplexJob {id: $id})
SET j.cancel = true
