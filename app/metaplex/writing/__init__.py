"""Ways out: files that can be read back whole, and the objects of other libraries."""
