// Remove an abandoned write-back's properties from one batch of simplices, from $first on.
MATCH (:MetaplexWriteBack {build: $build, key: $key, owner: $owner})
MATCH (s:Simplex {build: $build, dim: $dim}) WHERE $first <= s.position < $first + $limit
SET s += $nulls
RETURN count(s) AS undone
