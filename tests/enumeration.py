"""Brute force for small instances. It rests on the audit alone, so it can judge the solver."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from fairline_model.audit import audit, counted_lines
from fairline_model.equity import group_equity, overall_equity
from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.line_audit import audit_line
from fairline_model.records import Activity, BidPolicy, Member, Pairing
from fairline_model.roster import Assignment


def every_line(instance: Instance) -> Iterator[tuple[Member, tuple[Pairing, ...], list[Activity]]]:
    """Each member with each set of pairings, legal or not, and their activities."""
    for member in instance.crew:
        activities = [activity for activity in instance.activities if activity.crew == member.id]
        for size in range(len(instance.pairings) + 1):
            for pairings in combinations(instance.pairings, size):
                yield member, pairings, activities


def seat(instance: Instance, pairing: str, crew: str) -> tuple[str, str]:
    return pairing, instance.group_of(instance.members[crew]).rank


def _seats(instance: Instance) -> Counter[tuple[str, str]]:
    return Counter((pairing.id, rank) for pairing in instance.pairings for rank in pairing.seat_ranks)


def legal_lines(instance: Instance, member: Member) -> list[Line]:
    """Every legal line that holds the member's pins and takes no seat pinned to somebody else."""
    own = {pin.pairing for pin in instance.pins if pin.crew == member.id}
    taken = Counter(seat(instance, pin.pairing, pin.crew) for pin in instance.pins)
    seats = _seats(instance)
    pinned = [pairing for pairing in instance.pairings if pairing.id in own]
    free = [
        p for p in instance.pairings if p.id not in own and (seats - taken)[seat(instance, p.id, member.id)]
    ]
    activities = [activity for activity in instance.activities if activity.crew == member.id]
    audited = (
        audit_line(instance, member, [*pinned, *chosen], activities)
        for size in range(len(free) + 1)
        for chosen in combinations(free, size)
    )
    return [line for line, violations in audited if not violations]


def legal_rosters(instance: Instance) -> Iterator[tuple[Line, ...]]:
    """Every complete legal roster, as a line for each member in the order of the crew."""
    choices = [legal_lines(instance, member) for member in instance.crew]

    def extend(lines: tuple[Line, ...], seats: dict[tuple[str, str], int]) -> Iterator[tuple[Line, ...]]:
        if max(seats.values(), default=0) > len(choices) - len(lines):
            return
        if len(lines) == len(choices):
            yield lines
            return
        for line in choices[len(lines)]:
            wanted = [(name, line.rank) for name in line.pairings]
            if all(seats.get(name) for name in wanted):
                yield from extend((*lines, line), seats | {name: seats[name] - 1 for name in wanted})

    return extend((), dict(_seats(instance)))


def assignments(lines: Sequence[Line]) -> list[Assignment]:
    return [Assignment(pairing, line.crew) for line in lines for pairing in line.pairings]


def optimum(instance: Instance) -> float | None:
    """The least inequity of a complete legal roster, or None where there is no such roster."""

    def inequity(lines: Sequence[Line]) -> float:
        return overall_equity(
            [group_equity(instance, own) for own in counted_lines(instance, lines).values()]
        ).inequity

    best = min(legal_rosters(instance), key=inequity, default=None)
    if best is None:
        return None
    verdict = audit(instance, assignments(best))
    assert verdict.legal, verdict.violations
    return verdict.equity.inequity


def point_ranges(instance: Instance) -> dict[str, tuple[int, int]]:
    """The worst and best points of each member who has a legal line."""
    points = {each.id: [line.points for line in legal_lines(instance, each)] for each in instance.crew}
    return {crew: (min(own), max(own)) for crew, own in points.items() if own}


def reaches(instance: Instance, member: Member) -> list[int]:
    """The most that each of the member's bids earns in any legal line. Empty if they have no such line."""
    return [max(each) for each in zip(*(line.earned for line in legal_lines(instance, member)), strict=True)]


def base_inequities(instance: Instance, lines: Sequence[Line]) -> dict[str, float]:
    groups = {group: group_equity(instance, own) for group, own in counted_lines(instance, lines).items()}
    return {
        base: overall_equity([equity for group, equity in groups.items() if group.base == base]).inequity
        for base in instance.bases
    }


def rosters_within(instance: Instance, limits: Mapping[str, float]) -> Iterator[tuple[Line, ...]]:
    """The complete legal rosters that keep the limit on inequity of each base that has one."""
    for lines in legal_rosters(instance):
        inequities = base_inequities(instance, lines) if limits else {}
        if all(inequities[base] <= limit + 1e-6 for base, limit in limits.items()):
            yield lines


def shortfall(lines: Sequence[Line], ranges: Mapping[str, tuple[int, int]]) -> float:
    """In per cent, and 0 where nobody has a satisfaction."""
    spans = ((line.points, *ranges[line.crew]) for line in lines)
    squares = [((best - points) / (best - worst)) ** 2 for points, worst, best in spans if best > worst]
    return 100 * math.sqrt(sum(squares) / max(len(squares), 1))


def points_by_seniority(instance: Instance, lines: Sequence[Line]) -> tuple[int, ...]:
    """Group after group, the most senior member first."""
    ordered = sorted(lines, key=lambda line: (line.base, line.rank, instance.members[line.crew].seniority))
    return tuple(line.points for line in ordered)


def bid_optimum(
    instance: Instance, policy: BidPolicy, limits: Mapping[str, float] | None = None
) -> float | tuple[int, ...] | None:
    """The least shortfall, the most points, or the best `points_by_seniority`, within limits by base.

    None where no complete legal roster keeps them.
    """
    rosters = rosters_within(instance, limits or {})
    if policy == BidPolicy.FAIR:
        ranges = point_ranges(instance)
        return min((shortfall(lines, ranges) for lines in rosters), default=None)
    if policy == BidPolicy.TOTAL:
        return max((sum(line.points for line in lines) for lines in rosters), default=None)
    return max((points_by_seniority(instance, lines) for lines in rosters), default=None)
