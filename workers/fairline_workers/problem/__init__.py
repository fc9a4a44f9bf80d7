"""One base in the form that the kernels read, and the figures of its rosters."""
