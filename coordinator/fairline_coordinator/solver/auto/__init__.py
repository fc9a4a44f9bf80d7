"""The default method: annealing, with column generation for the members that it cannot place."""
