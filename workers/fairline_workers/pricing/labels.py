"""Partial lines, and the memory by which one dominates another."""

from typing import NamedTuple

import numpy as np

from fairline_workers.jit import inline
from fairline_workers.primitives import count_days
from fairline_workers.problem.arrays import Floats, Ints

_MEMORY_BITS, _LONG_MEMORY_BITS = 16, 22
_COUNT_BITS, _CREDIT_BITS = 6, 21  # Of a state: a count of days or degrees, and a line's credit.


class Path(NamedTuple):
    """The labels along the line being built, by depth. Depth 0 is the member with no seat."""

    seat: Ints
    value: Floats  # The cost of the days off that the line will have, less the duals so far.
    surplus: (
        Floats  # The worth of its points over the usual ones, if it flew no more. Only for a curved cost.
    )
    credit: Ints
    flown: Ints
    days_left: Ints  # Still to work.
    degree_left: Ints
    cursor: Ints  # The next seat to try from this label.
    slot: Ints  # Where the memory keeps it.


class Memory(NamedTuple):
    """A hash table of the best value seen in each state. Forgetting a state costs time, never a line."""

    state: Ints
    value: Floats
    surplus: Floats  # Part of the state.
    era: Ints  # An entry counts only if it is of the current era, which is era[-1].


def empty_path(longest: int) -> Path:
    return Path._make(
        np.zeros(longest + 2, np.float64 if name in ("value", "surplus") else np.int64)
        for name in Path._fields
    )


def empty_memory(long_search: bool) -> Memory:
    slots = 1 << (_LONG_MEMORY_BITS if long_search else _MEMORY_BITS)
    return Memory(np.zeros(slots, np.int64), np.zeros(slots), np.zeros(slots), np.zeros(slots + 1, np.int64))


@inline
def forget(memory: Memory) -> None:
    memory.era[-1] += 1


@inline
def forget_path(memory: Memory, path: Path, depth: int) -> None:
    """A rule that states leave out refused a line of these labels, so they cannot stand in for others."""
    for slot in path.slot[1 : depth + 1]:
        memory.era[slot] = memory.era[-1] - 1


@inline
def dominated(memory: Memory, path: Path, depth: int, pattern_state: int, credit_bucket: int) -> bool:
    """Whether a label as good has been here with the same resources. Otherwise this one is remembered."""
    state = (path.seat[depth] << _COUNT_BITS | pattern_state) << _COUNT_BITS | path.days_left[depth]
    credit, surplus = path.credit[depth] // credit_bucket, path.surplus[depth]
    state = (state << _COUNT_BITS | path.degree_left[depth]) << _CREDIT_BITS | credit
    mixed = np.uint64(state + (int(surplus) << 44)) * np.uint64(0x9E3779B97F4A7C15)
    slot = np.int64(mixed >> np.uint64(64 - count_days(len(memory.state) - 1)))
    known = memory.era[slot] == memory.era[-1] and memory.state[slot] == state
    if known and memory.value[slot] <= path.value[depth] and abs(memory.surplus[slot] - surplus) < 1e-9:
        return True
    memory.era[slot], memory.state[slot], path.slot[depth] = memory.era[-1], state, slot
    memory.value[slot], memory.surplus[slot] = path.value[depth], surplus
    return False
