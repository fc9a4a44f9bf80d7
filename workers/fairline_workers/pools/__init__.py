"""The workers of a search: threads, or Ray actors that one job or many use."""


def __getattr__(name: str) -> object:
    """`open_pool` is imported on first use, so that the pools' errors can be named without loading Numba."""
    if name not in ("open_pool", "open_shared_pool"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from fairline_workers.pools import opening

    return getattr(opening, name)
