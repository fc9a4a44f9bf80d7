"""Every kind of rule, as each search sees it, against the audit."""

from itertools import combinations

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from fairline_workers.problem.arrays import OPEN, eligible_seats
from fairline_workers.problem.part import part_of
from fairline_workers.problem.tally import tally
from fairline_workers.problem.trimming import sound_part
from fairline_workers.search.tabu import Advance, OpenUnsoundSeats, RandomStart
from tests.strategies import instances
from tests.workers.seat_lines import CLASHES, LACKS, TOTALS, as_seat_months, seat_months
from tests.workers.test_annealing import random_task

regulated = seat_months(max_pairings=8, max_crew=3, regulated=True)
real = as_seat_months(instances(6, 3, real=True) | instances(6, 3, regulated=True, real=True))
randoms, seeds = st.randoms(use_true_random=True), st.integers(0, 2**32)


def subsets(count):
    return (line for size in range(count + 1) for line in combinations(range(count), size))


def owner_of(month, member, line):
    owner = np.full(month.seats, OPEN)
    owner[list(line)] = member
    return owner


def broken_by_seats(month, owner):
    """By member, leaving out what a line lacks and the short breaks beside its pins."""
    return [
        month.audit(member, np.flatnonzero(owner == member)).broken - LACKS - month.audit(member, []).broken
        for member in range(len(month.instance.crew))
    ]


@settings(max_examples=150)
@given(regulated | real)
def test_the_kernels_admit_exactly_the_legal_lines(month):
    problem = month.problem
    for member, crew_class in enumerate(problem.member_class):
        eligible = eligible_seats(problem, crew_class)
        for line in subsets(min(month.seats, 8)):
            audited = month.audit(member, line)
            fits = all(eligible[p] for p in line)
            fits &= all(q >= problem.seats.follower[p] for p, q in combinations(line, 2))
            assert fits == (not audited.broken & CLASHES)
            if fits:
                totals = tally(problem, owner_of(month, member, line))
                assert totals.outside_limits[member] == bool(audited.broken), (line, audited)
                assert (totals.credit[member], totals.days_off[member]) == audited[:2]


@given(regulated, randoms)
def test_a_part_of_a_base_keeps_its_rules(month, random):
    problem, member = month.problem, random.randrange(len(month.instance.crew))
    seats = np.array([seat for seat in range(month.seats) if random.random() < 0.8], np.int64)
    part = part_of(problem, np.array([member]), seats)
    for line, audited in month.sound_lines(member):
        if set(line) <= set(seats):
            owner = np.where(np.isin(seats, line), 0, OPEN)
            assert tally(part, owner).outside_limits[0] == bool(audited.broken)


@given(regulated, randoms)
def test_trimming_leaves_sound_lines_and_legal_ones_whole(month, random):
    crew = len(month.instance.crew)
    owner = np.array([random.randrange(crew) for _ in range(month.seats)], np.int64)
    assert not any(broken_by_seats(month, sound_part(month.problem, owner)))
    for line, audited in month.sound_lines(0):
        if not audited.broken:
            whole = owner_of(month, 0, line)
            assert sound_part(month.problem, whole).tolist() == whole.tolist()


@settings(max_examples=100)
@given(regulated, seeds, st.integers(0, 3000))
def test_tabu_calls_a_roster_legal_exactly_when_the_audit_does(month, seed, work):
    state = Advance(RandomStart(seed).run(month.problem), work).run(month.problem)
    lines = (np.flatnonzero(state.colouring.owner == member) for member in range(len(month.instance.crew)))
    assert state.legal == (not any(month.audit(member, line).broken for member, line in enumerate(lines)))
    assert not any(broken_by_seats(month, OpenUnsoundSeats(state).run(month.problem)))


@settings(max_examples=100)
@given(regulated, randoms)
def test_annealing_breaks_only_the_rules_that_it_pays_for(month, random):
    task = random_task(month, random)
    line_of = task.run(month.problem).line_of
    for line, member in enumerate(task.members):
        assert month.audit(member, task.seats[line_of == line]).broken <= TOTALS
