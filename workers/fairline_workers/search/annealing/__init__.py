"""Simulated annealing over exchanges between two lines."""
