"""One file a format, each with its own test for whether a file is its own."""
