"""Instances, rosters and results on disk."""
