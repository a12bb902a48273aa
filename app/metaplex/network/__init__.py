"""From a draft, as it was read, to a checked network: ids, weights and simple edges."""
