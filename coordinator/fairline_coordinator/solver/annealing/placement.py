"""Lines for the hard members from column generation, taking whatever seats they need from the others."""

import math
from typing import NamedTuple

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.columns.column import Column, with_lines
from fairline_coordinator.solver.columns.costs import line_costs
from fairline_coordinator.solver.columns.linear_program import MasterFailed
from fairline_coordinator.solver.columns.relaxation import Relaxation
from fairline_workers.problem.arrays import OPEN, Ints
from fairline_workers.problem.part import part_of
from fairline_workers.problem.tally import Tally, tally


class Targets(NamedTuple):
    """The means at which the lines should aim, and the squared minutes a member that may be given up."""

    mean_credit: float
    mean_days_off: float
    tolerance: float


class Placed(NamedTuple):
    owner: Ints
    members: Ints  # Those who got new lines. After a dead end they keep their old ones.
    bound: float  # On the total cost of a complete roster.
    columns: list[Column]  # Worth starting from next time.


def place(
    search: BaseSearch,
    roster: Tally,
    members: Ints,
    participants: Ints,
    targets: Targets,
    known: list[Column],
) -> Placed:
    """New lines for `members`, who are among the `participants` and take seats from nobody else."""
    try:
        if len(roster.owner) > search.parameters.annealing.largest_part or len(participants) < len(
            roster.credit
        ):
            return _place_in_parts(search, roster, members, participants, targets)
        return _place_together(search, roster, members, targets, known)
    except MasterFailed:
        search.add_statistics(master_failures=1)
        return Placed(roster.owner, members[:0], 0.0, [])


def _place_together(
    search: BaseSearch, roster: Tally, members: Ints, targets: Targets, known: list[Column]
) -> Placed:
    problem = search.problem
    aimed = problem._replace(mean_credit=targets.mean_credit)
    costs = line_costs(aimed, search.options.objective, targets.mean_days_off)
    relaxation = Relaxation(search, roster, members, costs, known, targets.tolerance)
    solution = relaxation.solve()
    if lines := relaxation.whole_lines(solution):
        owner = with_lines(problem, roster.owner, members, lines)
        return Placed(owner, members, relaxation.bound, [*solution.amounts, *lines])
    return Placed(roster.owner, members[:0], relaxation.bound, list(solution.amounts))


def _place_in_parts(
    search: BaseSearch, roster: Tally, hard: Ints, participants: Ints, targets: Targets
) -> Placed:
    """Each part is a random share of the hard members and of the others, with the seats that they hold."""
    crew = len(roster.credit)
    count = math.ceil(len(roster.owner) * len(participants) / crew / search.parameters.annealing.largest_part)
    is_hard, owner, placed = np.isin(np.arange(crew), hard), roster.owner.copy(), [hard[:0]]
    dealt = participants[np.lexsort((search.random.random(len(participants)), is_hard[participants]))]
    for members in (np.sort(dealt[first::count]) for first in range(count)):
        if is_hard[members].any():
            seats = np.flatnonzero(np.isin(roster.owner, members))
            part = part_of(search.problem, members, seats)
            lines = tally(part, np.searchsorted(members, owner[seats]))
            with search.within(part) as inner:
                outcome = _place_together(inner, lines, np.flatnonzero(is_hard[members]), targets, [])
            owner[seats] = np.append(members, OPEN)[outcome.owner]
            placed.append(members[outcome.members])
    return Placed(owner, np.concatenate(placed), 0.0, [])
