"""Totals: a sum over a line's seats, or a count of its worked days, with limits and a target.

Credit and days off are in every month and steer every search, so they are fields of Seats and Classes. Any
other measure is a column of `Measures`. No limit is tighter than what a member already has, so that their
own tasks alone are never a fault of the search.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairline_model.measure_names import DAY_MEASURES, DECIMALS
from fairline_model.measures import counts_day, pairing_amount
from fairline_model.records import Limit, Member, Pairing
from fairline_model.stopping import watched
from fairline_workers.jit import inline, shared
from fairline_workers.primitives import count_days
from fairline_workers.problem.arrays import Flags, Floats, Ints, Problem
from fairline_workers.problem.group import Group, ints

DAY_IN_MINUTES = 200  # About what it costs to mend a day, beside a minute of credit.
_UNLIMITED = 1 << 61
ONE = 10**DECIMALS  # Of a measure, in millionths.


class OwnTotals(NamedTuple):
    """One member's entries in Classes."""

    fixed_credit: int
    fixed_days: int
    free_days: int
    min_credit: int
    max_credit: int
    min_days_off: int


class Measures(NamedTuple):
    """A column for each. A total is in millionths: the seats' amounts, and one for each day of the mask."""

    seat_amount: Ints
    day_mask: Ints
    in_minutes: Floats  # What a millionth outside a limit counts for, beside a minute of credit.
    only_rises: Flags  # Whether no seat lowers it.
    weight: Floats  # Squared minutes for each squared millionth from a member's share.
    class_share: Floats  # (classes,) of the mean.
    class_ahead: Floats  # In the ledger.
    class_fixed: Ints  # The amounts of pins.
    class_least: Ints
    class_most: Ints


def _total_limits(group: Group, member: Member) -> list[Limit]:
    limits = group.instance.limits_of(member) if group.instance.limits else ()
    return [limit for limit in limits if not limit.window]


def _window(limits: Sequence[Limit], measure: str) -> tuple[int, int]:
    """In millionths."""
    rows = [limit for limit in limits if limit.measure == measure]
    return (
        max((round(row.least * ONE) for row in rows if row.least is not None), default=-_UNLIMITED),
        min((round(row.most * ONE) for row in rows if row.most is not None), default=_UNLIMITED),
    )


def own_totals(group: Group, member: Member) -> OwnTotals:
    there, work = group.presence[member.id], group.own_work(member)
    credit, worked = there.vacation_credit + sum(task.credit for task in work), group.days_of(work)
    # A day of leave that the member's own work touches is lost once, as worked.
    leave = sum(not worked & group.mask(range(day, day + 1)) for day in there.absent | there.vacation)
    free_days = group.instance.rules.days - leave + there.earned_days_off
    least, most = _window(_total_limits(group, member), "credit")
    return OwnTotals(
        fixed_credit=credit,
        fixed_days=worked,
        free_days=free_days,
        min_credit=max(there.min_credit, -(-least // ONE)),
        max_credit=max(min(there.max_credit, most // ONE), credit),
        min_days_off=min(there.min_days_off, free_days - (worked & group.horizon).bit_count()),
    )


def compile_measures(group: Group) -> Measures:
    instance, limits = group.instance, [_total_limits(group, each) for each in watched(group.members)]
    weights = {row.measure: (row.weight / ONE) ** 2 for row in instance.balance if row.weight}
    limited = (row.measure for rows in limits for row in rows if row.measure != "credit")
    names = list(dict.fromkeys([*weights, *limited]))

    def amounts(pairings: Sequence[Pairing]) -> Ints:
        cells = (
            0 if name in DAY_MEASURES else round(pairing_amount(instance, pairing, name) * ONE)
            for pairing in watched(pairings)
            for name in names
        )
        return ints(cells).reshape(len(pairings), len(names))

    def mask(name: str) -> int:
        days = [day for day in group.span if counts_day(instance, name, day)] if name in DAY_MEASURES else []
        return sum(group.mask(range(day, day + 1)) for day in days)

    amount, day_mask = amounts(group.seats), ints(map(mask, names))
    fixed, least, most = (np.zeros((len(limits), len(names)), np.int64) for _ in range(3))
    only_rises = amount.min(axis=0, initial=0) == 0
    for row, member in enumerate(watched(group.members) if names else ()):
        if pins := group.pins[member.id]:
            fixed[row] = amounts(pins).sum(axis=0)
        least[row], most[row] = -_UNLIMITED, _UNLIMITED
        if not limits[row]:
            continue
        least[row], most[row] = zip(*(_window(limits[row], name) for name in names), strict=True)
        own = fixed[row] + ONE * np.bitwise_count(day_mask & group.days_of(group.own_work(member))).astype(
            np.int64
        )
        most[row] = np.where(only_rises, np.maximum(most[row], own), most[row])
    usual = [np.median(np.abs(column[column != 0])) if column.any() else ONE for column in amount.T]
    shares = np.array([each.working_share if weights else 1.0 for each in group.presence.values()])
    ahead = np.zeros(fixed.shape)
    for column, name in enumerate(weights):
        ahead[:, column] = ONE * group.ahead(name)
    return Measures(
        seat_amount=amount,
        day_mask=day_mask,
        in_minutes=DAY_IN_MINUTES / np.array(usual, np.float64),
        only_rises=only_rises,
        weight=np.array([weights.get(name, 0.0) for name in names], np.float64),
        class_share=shares / shares.mean(),
        class_ahead=ahead,
        class_fixed=fixed,
        class_least=least,
        class_most=most,
    )


def is_balanced(problem: Problem) -> bool:
    return bool(problem.measures.weight.any())


def amounts_of(problem: Problem, seats: Ints) -> Ints:
    """What those seats add to each measure, if they share no day with other work."""
    days = np.bitwise_count(problem.seats.days[seats, None] & problem.measures.day_mask).astype(np.int64)
    amounts: Ints = (problem.measures.seat_amount[seats] + ONE * days).sum(axis=0)
    return amounts


@shared
def days_off(problem: Problem, crew_class: int, flown: int) -> int:
    worked = (problem.classes.fixed_days[crew_class] | flown) & problem.horizon
    return int(problem.classes.free_days[crew_class] - count_days(worked))


@inline
def credit_outside(problem: Problem, crew_class: int, credit: int) -> tuple[int, int]:
    """Minutes over the ceiling, and under the floor."""
    classes = problem.classes
    return max(credit - classes.max_credit[crew_class], 0), max(classes.min_credit[crew_class] - credit, 0)


@inline
def days_off_short(problem: Problem, crew_class: int, off: int) -> int:
    return int(max(problem.classes.min_days_off[crew_class] - off, 0))


@shared
def measure_count(problem: Problem) -> int:
    return len(problem.measures.day_mask)


@inline
def add_up(problem: Problem, seats: Ints, count: int, sums: Ints) -> None:
    """Fill `sums` with the amounts of the first `count` seats."""
    for measure in range(measure_count(problem)):
        sums[measure] = 0
        for position in range(count):
            sums[measure] += problem.measures.seat_amount[seats[position], measure]


@inline
def shift_sums(problem: Problem, sums: Ints, seat: int, times: int, shifted: Ints) -> None:
    for measure in range(measure_count(problem)):
        shifted[measure] = sums[measure] + times * problem.measures.seat_amount[seat, measure]


@inline
def measure_total(problem: Problem, crew_class: int, measure: int, sums: Ints, flown: int) -> int:
    worked = (problem.classes.fixed_days[crew_class] | flown) & problem.measures.day_mask[measure]
    return int(problem.measures.class_fixed[crew_class, measure] + sums[measure] + ONE * count_days(worked))


@inline
def measures_outside(problem: Problem, crew_class: int, sums: Ints, flown: int) -> tuple[int, int]:
    """How far the measures are over their limits, and under them, as minutes of credit."""
    measures, over, under = problem.measures, 0, 0
    for measure in range(measure_count(problem)):
        total = measure_total(problem, crew_class, measure, sums, flown)
        if total > measures.class_most[crew_class, measure]:
            over += _as_minutes(
                total - measures.class_most[crew_class, measure], measures.in_minutes[measure]
            )
        if total < measures.class_least[crew_class, measure]:
            under += _as_minutes(
                measures.class_least[crew_class, measure] - total, measures.in_minutes[measure]
            )
    return over, under


@inline
def over_for_good(problem: Problem, crew_class: int, sums: Ints, flown: int) -> bool:
    """Whether a measure is over its limit, and no seat could bring it back."""
    measures, over = problem.measures, False
    for measure in range(measure_count(problem)):
        total = measure_total(problem, crew_class, measure, sums, flown)
        over |= measures.only_rises[measure] and total > measures.class_most[crew_class, measure]
    return over


@inline
def room_cost(problem: Problem, crew_class: int, sums: Ints, flown: int, prices: Floats) -> float:
    """Of the room that a line leaves under its limits, at those prices for one of each measure, if any."""
    cost = 0.0
    for measure in range(len(prices)):
        room = problem.measures.class_most[crew_class, measure] - measure_total(
            problem, crew_class, measure, sums, flown
        )
        cost += prices[measure] * max(room, 0) / ONE
    return cost


def room_left(problem: Problem, crew_class: int) -> Floats:
    """Under each measure's limit, with no seat. Infinite where there is no limit."""
    measures, worked = problem.measures, problem.classes.fixed_days[crew_class]
    room = (measures.class_most[crew_class] - measures.class_fixed[crew_class]) / ONE - np.bitwise_count(
        measures.day_mask & worked
    )
    return np.where(measures.class_most[crew_class] < _UNLIMITED, room, np.inf)


@inline
def _as_minutes(millionths: int, in_minutes: float) -> int:
    return 1 + int(min(millionths * in_minutes, 1e9))


@inline
def standing(problem: Problem, crew_class: int, measure: int, sums: Ints, flown: int) -> float:
    """The line's total with what the ledger has its member ahead."""
    ahead = problem.measures.class_ahead[crew_class, measure]
    return float(measure_total(problem, crew_class, measure, sums, flown) + ahead)


@inline
def balance_cost(problem: Problem, crew_class: int, sums: Ints, flown: int, means: Floats) -> float:
    """Squared minutes for the line's distance from its share of the mean standing of each measure."""
    cost, share = 0.0, problem.measures.class_share[crew_class]
    for measure in range(measure_count(problem)):
        gap = standing(problem, crew_class, measure, sums, flown) - share * means[measure]
        cost += problem.measures.weight[measure] * gap * gap
    return cost
