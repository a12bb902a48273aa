"""Measure metaplex beside its peers, in one run. `make bench` runs every part."""
