"""Under seniority: a member takes their best line from the juniors (Gamache et al., 1998).

They may take a senior's seat too, if that senior can have the same points on another line (Achour et al.,
2007). The roster stays as it is unless the juniors can then fly all that is left.
"""

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bidding.ejection import placed
from fairline_coordinator.solver.columns.column import make_column
from fairline_workers.pricing.picks import PickTask
from fairline_workers.problem.arrays import OPEN, Flags, Ints
from fairline_workers.problem.tally import Tally


class FirstPicks:
    """For one pass down the list. It remembers the seats that seniors have turned out to need."""

    def __init__(self, search: BaseSearch) -> None:
        self._search, self._tuning = search, search.parameters.seniority
        self._needed_by = np.full(len(search.problem.seats.credit), OPEN)

    def pick(self, roster: Tally, member: int, seniors: Ints) -> Tally:
        problem, of_seniors = self._search.problem, np.isin(roster.owner, seniors)
        points, owner = roster.points.item(member), None
        if (line := self._line(member, points + 1, of_seniors, of_seniors)) is not None:
            points = make_column(problem, problem.member_class.item(member), tuple(line)).points
            owner = _given(roster.owner, member, line)
        closed = of_seniors & (self._needed_by == roster.owner)
        for _ in range(self._tuning.tries_per_pick if len(seniors) else 0):
            if (line := self._line(member, points + 1, closed, of_seniors)) is None:
                break
            asked = _given(roster.owner, member, line)
            if (repaid := self._with_seniors_repaid(roster, asked, member, seniors, closed)) is not None:
                owner = repaid
                break
        return roster if owner is None else self._completed(roster, owner, np.append(seniors, member))

    def _line(self, member: int, points: int, closed: Flags, shunned: Flags) -> list[int] | None:
        crew_class = self._search.problem.member_class.item(member)
        (line,) = self._search.team.run(
            [PickTask(crew_class, points, closed, shunned, self._tuning.pick_steps)]
        )
        return None if line is None else list(line)

    def _with_seniors_repaid(
        self, roster: Tally, owner: Ints, member: int, seniors: Ints, closed: Flags
    ) -> Ints | None:
        """Each senior who lost a seat gets a new line. If one cannot, a seat that they lost is `closed`."""
        settled, nothing = np.append(seniors, member), np.zeros(len(owner), np.bool_)
        taken = np.flatnonzero((owner == member) & np.isin(roster.owner, seniors))
        for senior in np.unique(roster.owner[taken]).tolist():
            others, points = np.isin(owner, settled) & (owner != senior), roster.points.item(senior)
            if (line := self._line(senior, points, others, nothing)) is not None:
                owner = _given(owner, senior, line)
                continue
            lost = taken[roster.owner[taken] == senior]
            if len(lost) == 1:
                self._needed_by[lost] = senior
            liked = self._search.problem.wishes.class_seat_points[self._search.problem.member_class[senior]]
            closed[lost[liked[lost].argmax()]] = True
            return None
        return owner

    def _completed(self, roster: Tally, owner: Ints, settled: Ints) -> Tally:
        """A few juniors try first to take the open seats, which leaves the others their progress."""
        search, picked = self._search, self._search.offer(owner)
        disturbed = np.union1d(settled, roster.owner[roster.owner != owner])
        spared = search.random.permutation(np.setdiff1d(np.arange(len(roster.credit)), disturbed))
        if len(spared := spared[self._tuning.placing_members :]):
            picked = placed(search, picked, np.append(settled, spared))
        picked = placed(search, picked, settled)
        return picked if picked.rank[:-1] <= search.best.rank[:-1] else roster


def _given(owner: Ints, member: int, line: list[int]) -> Ints:
    owner = np.where(owner == member, OPEN, owner)
    owner[line] = member
    return owner
