// The write-back is whole, or wholly undone.
MATCH (w:MetaplexWriteBack {build: $build, key: $key, owner: $owner})
DELETE w
