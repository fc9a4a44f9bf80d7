"""The coordinator: it owns the master problem and the partition, and directs the workers."""
