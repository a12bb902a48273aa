// End a lease. Writing `dims` takes the lock first, so a build published meanwhile is left alone.
MATCH (b:MetaplexBuild {id: $build})
SET b.dims = b.dims
WITH b WHERE b.state <> 'published'
SET b.state = 'retired'
RETURN b.dims AS dims
