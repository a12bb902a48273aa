"""From text to cells, and from cells to a header, numbers and roles."""
