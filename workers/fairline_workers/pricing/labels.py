"""Partial lines, and the memory by which one dominates another."""

from typing import NamedTuple

import numpy as np

from fairline_workers.jit import inline
from fairline_workers.problem.arrays import Floats, Ints

_MEMORY_BITS = 16


class Path(NamedTuple):
    """The labels along the line being built, by depth. Depth 0 is the member with no seat."""

    seat: Ints
    value: Floats  # The cost of the days off that the line will have, less the duals so far.
    credit: Ints
    worked: Ints
    days_left: Ints  # Still to work.
    degree_left: Ints
    cursor: Ints  # The next seat to try from this label.


class Memory(NamedTuple):
    """A hash table of the best value seen in each state. Forgetting a state costs time, never a line."""

    state: Ints
    value: Floats
    era: Ints  # An entry counts only if it is of the current era, which is era[-1].


def empty_path(longest: int) -> Path:
    seat, credit, worked, days_left, degree_left, cursor = (np.zeros(longest + 2, np.int64) for _ in range(6))
    return Path(seat, np.zeros(longest + 2), credit, worked, days_left, degree_left, cursor)


def empty_memory() -> Memory:
    slots = 1 << _MEMORY_BITS
    return Memory(np.zeros(slots, np.int64), np.zeros(slots), np.zeros(slots + 1, np.int64))


@inline
def forget(memory: Memory) -> None:
    memory.era[-1] += 1


@inline
def dominated(memory: Memory, path: Path, depth: int, last_day: int, credit_bucket: int) -> bool:
    """Whether a label as good has been here with the same resources. Otherwise this one is remembered."""
    run = 0
    while run <= last_day and (path.worked[depth] >> (last_day - run)) & 1:
        run += 1
    state = (path.seat[depth] << 6 | run) << 6 | path.days_left[depth]
    state = (state << 6 | path.degree_left[depth]) << 21 | path.credit[depth] // credit_bucket
    slot = np.int64((np.uint64(state) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(64 - _MEMORY_BITS))
    if (
        memory.era[slot] == memory.era[-1]
        and memory.state[slot] == state
        and memory.value[slot] <= path.value[depth]
    ):
        return True
    memory.era[slot], memory.state[slot], memory.value[slot] = memory.era[-1], state, path.value[depth]
    return False
