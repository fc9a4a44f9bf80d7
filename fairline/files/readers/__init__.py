"""From tables of values to instances and rosters."""
