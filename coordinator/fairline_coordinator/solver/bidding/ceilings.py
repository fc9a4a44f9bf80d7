"""Under seniority: a proven ceiling on each member's points, given the points of their seniors.

A seat is *claimed* by a senior who cannot have their points without it, and is then closed to everybody else.
A junior's best line among the other seats may still take a few, of which some senior needs one or another.
The search then branches on the one that the junior gives up. What is left when it ends gives the ceiling.
"""

import heapq
import math
from collections.abc import Iterator, Sequence

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bidding.standing import Standing
from fairline_coordinator.solver.columns.column import columns_of
from fairline_model.progress import Stage
from fairline_workers.pricing.ceilings import CeilingTask, Question
from fairline_workers.pricing.finder import Priced
from fairline_workers.problem.arrays import Ints

Seats = frozenset[int]


def prove_ceilings(search: BaseSearch, standing: Standing, order: Ints) -> Iterator[None]:
    """They hold for the best roster as it stands, so this comes last."""
    assert standing.ceilings is not None
    claims, tuning = _Claims(search), search.parameters.seniority
    for place, member in enumerate(order.tolist()):
        if search.must_stop:
            search.hurried = True
            return
        if search.best.points[member] < standing.ceilings[member]:
            # The time left is shared out, as the branching can go on for long.
            affordable = search.time_left() * tuning.nodes_per_second / (len(order) - place)
            search.hurried |= affordable < tuning.proof_nodes
            ceiling = claims.ceiling(member, math.ceil(min(tuning.proof_nodes, affordable)))
            standing.ceilings[member] = min(ceiling, standing.ceilings[member])
        if standing.has_range[search.problem.member_class[member]]:
            claims.add_senior(member)
        search.report(Stage.BOUNDING)
        yield


class _Claims:
    def __init__(self, search: BaseSearch) -> None:
        self._search, self._lines = search, columns_of(search.problem, search.best.owner)
        self._claimed: dict[int, int] = {}  # By seat: the senior.
        self._enough: dict[int, list[Seats]] = {}  # By senior: lines that are known to have their points.

    def _ask(self, asked: Sequence[tuple[int, int, Seats]]) -> list[Priced]:
        """Each is a member, the points wanted, and seats to do without beside those that others claim."""
        search, questions = self._search, []
        for member, points, without in asked:
            closed = without.union(seat for seat, senior in self._claimed.items() if senior != member)
            questions.append(Question(self._lines[member].crew_class, points, tuple(closed)))
        count = min(max(search.team.workers, 1), len(questions))
        tasks = [
            CeilingTask(questions[first::count], search.parameters.seniority.proof_steps)
            for first in range(count)
        ]
        outcomes = search.team.run(tasks) if tasks else []
        return [outcomes[position % count][position // count] for position in range(len(questions))]

    def _lacking(self, cases: Sequence[tuple[int, Seats]]) -> list[tuple[int, Seats]]:
        """Those in which the senior is proven unable to have their points without those seats."""
        doubtful = [case for case in cases if not self._has_a_way(*case)]
        answers = self._ask([(senior, self._lines[senior].points, without) for senior, without in doubtful])
        for (senior, _), answer in zip(doubtful, answers, strict=True):
            self._enough[senior] += map(frozenset, answer.lines)
        return [
            case for case, answer in zip(doubtful, answers, strict=True) if answer.exact and not answer.lines
        ]

    def _has_a_way(self, senior: int, without: Seats) -> bool:
        return any(
            line.isdisjoint(without) and all(self._claimed.get(seat, senior) == senior for seat in line)
            for line in self._enough[senior]
        )

    def add_senior(self, member: int) -> None:
        """A new claim may take away another senior's way round, so that they too must claim a seat."""
        if self._lines[member].legal:
            self._enough[member] = [frozenset(self._lines[member].seats)]
        while lacking := self._lacking(
            [
                (each, frozenset([seat]))
                for each in self._enough
                for seat in self._lines[each].seats
                if seat not in self._claimed
            ]
        ):
            self._claimed.update((seat, senior) for senior, (seat,) in lacking)

    def ceiling(self, member: int, nodes: int) -> int:
        """Best first, over the sets of seats that the member gives up."""
        has, waiting, seen = (
            self._lines[member].points,
            list[tuple[float, int, Seats, Seats | None]](),
            set[Seats](),
        )

        def open_nodes(sets: list[Seats]) -> None:
            sets = [each for each in sets if each not in seen]
            for without, answer in zip(
                sets, self._ask([(member, has + 1, each) for each in sets]), strict=True
            ):
                seen.add(without)
                if answer.lines or not answer.exact:
                    heapq.heappush(
                        waiting,
                        (
                            answer.bound,
                            len(seen),
                            without,
                            frozenset(answer.lines[0]) if answer.lines else None,
                        ),
                    )

        open_nodes([frozenset()])
        while waiting and len(seen) < nodes and not self._search.must_stop:
            _, _, without, line = waiting[0]
            if line is None or not (clash := self._needed_of(line)):
                break
            heapq.heappop(waiting)
            open_nodes([without | {seat} for seat in sorted(clash)])
        return max(round(-waiting[0][0]), has) if waiting else has

    def _needed_of(self, line: Seats) -> Seats:
        """As few of those seats as can be found, of which the seniors need at least one. Empty if none."""
        if not self._starves(line):
            return frozenset()
        for seat in sorted(line):
            line = line - {seat} if self._starves(line - {seat}) else line
        return line

    def _starves(self, taken: Seats) -> bool:
        """Whether losing those seats leaves some senior short, also by way of what others must then claim."""
        before = self._claimed
        self._claimed = before | dict.fromkeys(taken, -1)
        try:
            for _ in range(self._search.parameters.seniority.proof_depth):
                hit = [each for each in self._enough if self._loses_a_seat(each)]
                if self._lacking([(each, frozenset()) for each in hit]):
                    return True
                ways = {each: self._way(each) for each in hit}
                cases = [
                    (each, frozenset([seat]))
                    for each, way in ways.items()
                    for seat in sorted(way)
                    if seat not in self._claimed
                ]
                if not (lacking := self._lacking(cases)):
                    return False
                if len({seat for _, (seat,) in lacking}) < len(lacking):
                    return True
                self._claimed.update((seat, senior) for senior, (seat,) in lacking)
            return False
        finally:
            self._claimed = before

    def _loses_a_seat(self, senior: int) -> bool:
        return any(self._claimed.get(seat, senior) != senior for seat in self._lines[senior].seats)

    def _way(self, senior: int) -> Seats:
        free = (
            line
            for line in self._enough[senior]
            if all(self._claimed.get(seat, senior) == senior for seat in line)
        )
        return next(free, frozenset())
