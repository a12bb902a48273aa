// The write-backs that are under way or were abandoned.
MATCH (w:MetaplexWriteBack)
RETURN w {.build, .key, .owner, .dims, .properties, idle: timestamp() - w.seen} AS pending
