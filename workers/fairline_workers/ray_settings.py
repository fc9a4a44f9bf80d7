"""The name by which deployments hand Ray its start hook."""

from fairline_workers.pools.ray.settings import on_ray_start

__all__ = ["on_ray_start"]
