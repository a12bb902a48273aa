"""Use cases that need the store or the jobs."""
