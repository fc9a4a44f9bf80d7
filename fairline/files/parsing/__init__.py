"""From a user's bytes to cells, and from cells to values."""
