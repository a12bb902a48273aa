// A build is a lease: `seen` is renewed with every batch, and a sweep ends it by `state`.
CREATE (:MetaplexBuild {id: $build, state: 'writing', owner: $owner, seen: timestamp(),
                        dims: $dims, fractions: $fractions})
