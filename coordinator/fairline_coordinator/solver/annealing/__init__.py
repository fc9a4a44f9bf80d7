"""Annealing of a whole base, as `auto`, re-planning and open time use it."""
