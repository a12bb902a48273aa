// One block of a build's events, and how many there should be: null if it has no events.
MATCH (b:MetaplexBuild {id: $build})
RETURN b.event_blocks AS blocks,
       COLLECT { MATCH (e:MetaplexEvents {build: $build, position: $position}) RETURN e.data }[0] AS data
