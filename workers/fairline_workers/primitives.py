"""What every kernel needs: counting days, and random numbers."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic, overload

from fairline_workers.jit import inline
from fairline_workers.problem.arrays import Ints


def count_days(mask: int) -> int:
    return int(mask).bit_count()


def _population_count(_context: Any, _mask: Any) -> Any:
    return types.int64(types.int64), lambda _context, builder, _signature, values: builder.ctpop(values[0])


_one_instruction = intrinsic(_population_count)
overload(count_days, jit_options={"forceinline": True, "_nrt": False})(
    lambda mask: lambda mask: _one_instruction(mask)
)


def random_state(seed: int) -> Ints:
    return np.array([seed], np.int64)


@inline
def _random_bits(state: Ints) -> int:
    """32 bits from SplitMix64 (Steele, Lea and Flood, 2014). The caller owns the state, so threads agree."""
    bits = np.uint64(state[0]) + np.uint64(0x9E3779B97F4A7C15)
    state[0] = np.int64(bits)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(bits >> np.uint64(32)))


@inline
def random_below(state: Ints, limit: int) -> int:
    return (_random_bits(state) * limit) >> 32


@inline
def random_unit(state: Ints) -> float:
    """Strictly between 0 and 1."""
    return (_random_bits(state) + 0.5) / 2.0**32
