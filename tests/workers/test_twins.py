from dataclasses import replace

import numpy as np
from hypothesis import given, settings

from fairline_model.instance import Instance
from fairline_model.records import Bid, Member, Wish
from fairline_workers.pricing.best_lines import ExtremesTask
from fairline_workers.problem.compiler import compile_instance
from fairline_workers.problem.twins import first_twins
from tests.model.months import at, rules, trip
from tests.strategies import instances


def test_seats_are_twins_only_if_no_rule_tells_them_apart():
    usual = trip(at(3, 8), at(3, 16))
    changes = [{}, {}, {"credit": 1}, {"requires": frozenset({"etops"})}, {"rest_after": 6000}]
    pairings = [replace(usual, id=f"p{number}", **change) for number, change in enumerate(changes)]
    pairings.append(trip(at(5, 8), at(5, 16), name="later"))
    crew = [Member("ann"), Member("bob", qualifications=frozenset({"etops"}))]
    (base,) = compile_instance(Instance(rules(), pairings, crew))
    first = [base.pairings[seat] for seat in first_twins(base.problem)]
    assert sorted(first) == ["later", "p0", "p0", "p2", "p3", "p4"]


@settings(max_examples=30)
@given(instances(regulated=True))
def test_leaving_twins_out_changes_nobody_s_best_or_worst_points(month):
    def doubled(rows, key):
        return [*rows, *(replace(row, **{key: getattr(row, key) + "b"}) for row in rows)]

    pairings = doubled(month.pairings, "id")
    bids = [
        Bid(crew=member.id, wish=Wish.PAIRING, value=pairing.id, points=(5 * place + row) % 7 - 3 or 4)
        for row, member in enumerate(month.crew)
        for place, pairing in enumerate(pairings)
        if pairing.base == member.base
    ]
    month = replace(month, pairings=pairings, legs=doubled(month.legs, "pairing"), bids=bids)
    for base in (each for each in compile_instance(month) if each.pairings):
        problem, first = base.problem, first_twins(base.problem)
        classes = range(len(problem.classes.size))[::-1]
        with_twins, without = (
            ExtremesTask(classes, [None] * len(classes), 1_000_000, each).run(problem)
            for each in (np.arange(len(first)), first)
        )
        for crew_class, one, other in zip(classes, with_twins, without, strict=True):
            assert (one and [each.points for each in one]) == (other and [each.points for each in other])
            if other:
                seat_points = problem.wishes.class_seat_points[crew_class]
                assert seat_points[list(other.best.line)].sum() == other.best.points
