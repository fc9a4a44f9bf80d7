"""From the relaxation to whole lines: a dive that backs up a few times from dead ends."""

import math
import time
from dataclasses import replace
from typing import NamedTuple

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.columns.aggregation import common_partition
from fairline_coordinator.solver.columns.branching import branches
from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.columns.decisions import Decisions
from fairline_coordinator.solver.columns.ending import Ending
from fairline_coordinator.solver.columns.generation import ColumnGeneration
from fairline_coordinator.solver.columns.master import Master, Solution
from fairline_coordinator.solver.columns.partition import Partition


class _Node(NamedTuple):
    value: float
    columns: list[Column]
    children: list[Decisions]  # Not yet tried.


def dive(
    search: BaseSearch, generation: ColumnGeneration, root: Solution, ending: Ending, cutoff: float = math.inf
) -> list[Column] | None:
    """A line for every member of the master, at a cost below `cutoff`. None if every dive is a dead end.

    A node stops as soon as it is back at its parent's value (thesis, 4.3.3).
    """
    tuning = search.parameters.columns
    ending = replace(ending, patience=tuning.node_patience, exact_finish=False, enough=cutoff)
    path: list[_Node] = []
    solution, backtracks = root, 0
    while True:
        master = generation.master
        if not solution.short and solution.value < cutoff:
            if not solution.fractional:
                whole = (column for column, amount in solution.amounts.items() for _ in range(round(amount)))
                return [*master.decisions.fixed, *whole]
            path.append(_Node(solution.value, list(solution.amounts), branches(solution, master.decisions)))
            master.restrict(path[-1].children.pop(0))
        else:
            backtracks += 1
            del path[max(len(path) - backtracks + 1, 1) :]  # Further each time: the mistake may be old.
            while path and not path[-1].children:
                path.pop()
            if not path or backtracks > tuning.backtracks:
                return None
            search.add_statistics(backtracks=1)
            master = _rebuilt(master, path[-1].children.pop(0), path[-1].columns)
        search.add_statistics(nodes=1)
        generation.move_to(master)
        until = time.monotonic() + tuning.node_time_share * search.time_left()
        solution = generation.run(replace(ending, floor=path[-1].value, until=until))
        search.hurried |= time.monotonic() > until


def _rebuilt(before: Master, decisions: Decisions, columns: list[Column]) -> Master:
    seats = len(before.available)
    partition = common_partition(seats, columns) if before.partition.has_links else Partition(seats)
    master = Master(before.terms, partition, decisions)
    master.add(columns)
    return master
