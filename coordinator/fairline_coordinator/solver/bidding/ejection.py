"""Changes that no chain of legal two-line exchanges may reach: seats are opened, and placed again."""

import numpy as np

from fairline_coordinator.solver.annealing.candidates import STRICT, hottest, penalties
from fairline_coordinator.solver.annealing.cooling import Aim, run_epoch
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_workers.problem.arrays import OPEN, Ints
from fairline_workers.problem.tally import Tally

_HARSHNESS = 30.0
_HEATS = np.array([1.0, 0.3, 0.1, 0.03])


def placed(search: BaseSearch, roster: Tally, held: Ints) -> Tally:
    """Annealing for fairness places the open seats among the members who are not `held`, if it can."""
    problem, best = search.problem, search.best
    pairs = search.parameters.bidding.placing_pairs_per_member * (len(roster.credit) - len(held))
    for prices in (penalties(problem, _HARSHNESS), penalties(problem, _HARSHNESS**2), STRICT):
        if pairs and roster.rank[:-1] > best.rank[:-1] and not search.must_stop:
            aim = Aim(roster.owner, best.mean_days_off, prices, held, open_allowed=best.open_seats)
            (roster,) = run_epoch(search, [aim], [roster], hottest(problem) * _HEATS, pairs)
    return roster


def fresh_roster(search: BaseSearch) -> Tally:
    """From nothing, or the best roster if that fails."""
    roster = placed(search, search.offer(np.full_like(search.best.owner, OPEN)), np.zeros(0, np.int64))
    return roster if roster.rank[:-1] <= search.best.rank[:-1] else search.best
