// Renew a write-back's lease, or end it for good. No row: it has already ended.
MATCH (w:MetaplexWriteBack {build: $build, key: $key, owner: $owner}) WHERE w.seen > 0
SET w.seen = CASE WHEN $alive THEN timestamp() ELSE 0 END
RETURN w.key
