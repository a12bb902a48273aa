// End a lease. The first SET takes the lock, so a build published meanwhile is left alone.
MATCH (b:MetaplexBuild {id: $build})
SET b.held = timestamp()
WITH b WHERE b.state <> 'published'
SET b.state = 'retired'
RETURN b.dims AS dims
