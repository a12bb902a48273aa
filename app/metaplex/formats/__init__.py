"""Readers and writers. `reading.read` is the one way in."""
