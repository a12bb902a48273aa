// A large write-back is whole, or wholly gone.
MATCH (p:MetaplexPending {build: $build, id: $id})
DETACH DELETE p
