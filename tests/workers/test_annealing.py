"""Annealing against the audit."""

import math
from copy import deepcopy
from dataclasses import replace
from datetime import date, datetime
from fractions import Fraction
from random import Random
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Member, Pairing, Rules
from fairline_workers.problem.arrays import OPEN
from fairline_workers.search.annealing import task as annealing
from fairline_workers.search.annealing.task import AnnealTask, Penalties
from tests.workers.edge_months import EDGE_MONTHS
from tests.workers.seat_lines import TOTALS, SeatMonth, seat_months

months = seat_months(max_pairings=16, max_crew=4)
randoms = st.randoms(use_true_random=True)


def random_task(month: SeatMonth, random: Random) -> AnnealTask:
    """Some of the members and seats, from a start with sound lines, hot or cold."""
    crew = range(len(month.instance.crew))
    members = random.sample(crew, random.choice([len(crew), random.randint(1, len(crew))]))
    kept, placed = random.choice([1, 1, 0.7]), random.choice([0, 0.7, 1])
    seats = [seat for seat in range(month.seats) if random.random() < kept]
    lines: list[list[int]] = [[] for _ in members]
    line_of = np.full(len(seats), OPEN)
    for index, seat in enumerate(seats):
        line = random.randrange(len(members))
        if random.random() < placed and month.audit(members[line], [*lines[line], seat]).broken <= TOTALS:
            lines[line].append(seat)
            line_of[index] = line
    return AnnealTask(
        members=np.array(members),
        seats=np.array(seats, np.int64),
        line_of=line_of,
        mean_days_off=random.uniform(0, month.problem.mean_days),
        credit_offset=random.choice([0.0, random.uniform(-50, 50)]),
        penalties=Penalties(random.choice([0, 500]), random.choice([0, 1e5]), random.choice([0, 1e4, 1e9])),
        temperatures=np.array(random.choices([1.0, 1e4, 1e7, 1e10], k=random.randint(1, 3))),
        pairs=random.choice([1, 10, 200]),
        seed=random.randrange(2**62),
    )


def audited_cost(month: SeatMonth, task: AnnealTask, member: int, seats: list[int]) -> float:
    instance, line = month.instance, month.audit(member, seats)
    rules, fte = instance.rules, instance.crew[member].fte
    share = fte * len(instance.crew) / sum(other.fte for other in instance.crew)
    total = sum(month.audit(other, []).credit for other in range(len(instance.crew)))
    total += month.audit(member, range(month.seats)).credit - month.audit(member, []).credit
    credit_gap = line.credit - share * (total / len(instance.crew) + task.credit_offset)
    days_gap = rules.days - line.days_off - share * (rules.days - task.mean_days_off)
    least, most = (limit * Fraction(str(fte)) for limit in (rules.min_credit, rules.max_credit))
    outside = max(math.ceil(least) - line.credit, 0) + max(line.credit - math.floor(most), 0)
    short = max(rules.min_days_off - line.days_off, 0)
    penalty = task.penalties.minute * outside + task.penalties.day * short
    return credit_gap**2 + (rules.day_off_weight * days_gap) ** 2 + penalty


def total_cost(month: SeatMonth, task: AnnealTask, line_of: np.ndarray) -> float:
    lines = (
        audited_cost(month, task, member, task.seats[line_of == line].tolist())
        for line, member in enumerate(task.members)
    )
    return sum(lines) + task.penalties.seat * np.count_nonzero(line_of == OPEN)


def check_run(month: SeatMonth, task: AnnealTask) -> None:
    """Looks at the kernel's own arrays as the run left them, since the outcome holds no costs."""
    with patch.object(annealing, "_anneal", wraps=annealing._anneal) as kernel:
        line_of = task.run(month.problem).line_of
    _, _, lines, open_seats, *_ = kernel.call_args.args
    held = [lines.seats[line, :count].tolist() for line, count in enumerate(lines.length)]
    left_open = open_seats.seats[: open_seats.length[0]].tolist()
    assert sorted(left_open) == task.seats[line_of == OPEN].tolist(), "a seat was lost or doubled"
    for line, (member, seats) in enumerate(zip(task.members, held, strict=True)):
        assert seats == task.seats[line_of == line].tolist()
        audited = month.audit(member, seats)
        assert audited.broken <= TOTALS or not seats  # Own activities alone may make a run too long.
        assert lines.credit[line] == audited.credit
        assert lines.cost[line] == pytest.approx(audited_cost(month, task, member, seats), abs=1e-6)


@given(months, randoms)
def test_any_run_keeps_lines_sound_every_seat_and_the_audits_costs(month, random):
    for _ in range(3):
        check_run(month, random_task(month, random))


@pytest.mark.parametrize("name", EDGE_MONTHS)
def test_so_do_runs_on_the_edge_cases(name):
    month, random = SeatMonth(EDGE_MONTHS[name]), Random(0)
    for _ in range(20):
        check_run(month, random_task(month, random))


@given(months, randoms)
def test_a_frozen_run_never_raises_the_audited_cost(month, random):
    task = replace(random_task(month, random), temperatures=np.zeros(1))
    after = total_cost(month, task, task.run(month.problem).line_of)
    assert after <= total_cost(month, task, task.line_of) * (1 + 1e-12) + 1e-6


@given(months, randoms)
def test_a_complete_roster_stays_complete(month, random):
    task = random_task(month, random)
    taken = task.line_of != OPEN
    task = replace(task, seats=task.seats[taken], line_of=task.line_of[taken])
    assert OPEN not in task.run(month.problem).line_of


@given(months, randoms)
def test_the_same_seed_gives_the_same_outcome_and_the_task_is_left_alone(month, random):
    task = random_task(month, random)
    copy = deepcopy(task)
    first, second = task.run(month.problem), task.run(month.problem)
    assert (first.line_of.tolist(), first.exchanges) == (second.line_of.tolist(), second.exchanges)
    np.testing.assert_equal(vars(task), vars(copy))


def day_trips(count: int, crew: str, activities=()) -> SeatMonth:
    trips = [
        Pairing(f"P{day}", datetime(2000, 1, 2 * day + 1, 8), datetime(2000, 1, 2 * day + 1, 16), 300)
        for day in range(count)
    ]
    rules = Rules(date(2000, 1, 1), 31, min_credit=0, day_off_weight=0)
    return SeatMonth(Instance(rules, trips, [Member(name) for name in crew], activities))


def annealed(month: SeatMonth, line_of: list[int], temperature: float = 1.0, seed: int = 0) -> list[int]:
    members, seats = np.arange(len(month.instance.crew)), np.arange(month.seats)
    penalties, temperatures = Penalties(500, 1e5, 1e9), np.array([temperature])
    task = AnnealTask(members, seats, np.array(line_of), 25.0, 0.0, penalties, temperatures, 300, seed)
    return task.run(month.problem).line_of.tolist()


def test_an_empty_line_is_left():
    assert sorted(annealed(day_trips(3, "abc"), [0, 0, 0])) == [0, 1, 2]


def test_an_empty_line_is_reached():
    duty = Activity("a", ActivityKind.DUTY, datetime(2000, 1, 20, 8), datetime(2000, 1, 20, 16), 600)
    assert annealed(day_trips(2, "ab", [duty]), [0, 0]) == [1, 1]


@pytest.mark.parametrize("start", [0, OPEN])
def test_a_month_of_more_blocks_than_one_exchange_tries_is_evened_out(start):
    month = day_trips(15, "abc")
    owners = np.array(annealed(month, [start] * 15))
    report = audit(month.instance, month.base.assignments(owners))
    assert report.legal
    assert report.equity.inequity == 0


def test_another_seed_takes_another_path():
    month = day_trips(15, "abc")
    assert annealed(month, [0] * 15, 1e6, seed=1) != annealed(month, [0] * 15, 1e6, seed=2)
