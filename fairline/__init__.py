"""Fair monthly rosters for airline crew."""
