"""The name by which deployments compile the kernels ahead of time."""

from fairline_workers.pools.ray.kernels import load_kernels_in_turn

__all__ = ["load_kernels_in_turn"]
