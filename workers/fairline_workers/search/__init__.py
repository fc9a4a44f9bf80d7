"""Local search over whole rosters."""
