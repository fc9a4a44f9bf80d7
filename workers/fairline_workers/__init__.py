"""The kernels, the worker that runs them, and the pools that hold workers."""
