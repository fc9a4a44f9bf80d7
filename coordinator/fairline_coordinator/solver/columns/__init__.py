"""Column generation: the master, its partition, and the way to whole lines."""
