import numpy as np
import pytest

from fairline_coordinator.solver.annealing.company import in_company
from fairline_workers.problem.arrays import OPEN


def share_together(order, wanted_holder, groups):
    group_of = np.full(len(wanted_holder), -1)
    group_of[order] = np.arange(len(order)) % groups
    wanting = order[np.isin(wanted_holder[order], order)]
    return (group_of[wanting] == group_of[wanted_holder[wanting]]).mean()


@pytest.mark.parametrize("groups", [4, 10, 34])
def test_most_members_are_dealt_beside_the_holder_whom_they_want_and_nobody_is_lost(groups):
    random = np.random.default_rng(groups)
    wanted_holder = np.where(random.random(1000) < 0.3, OPEN, random.integers(1000, size=1000))
    members = random.permutation(1000)[:903]
    order = in_company(members, wanted_holder, groups)
    assert sorted(order) == sorted(members)
    assert share_together(order, wanted_holder, groups) > 0.7
    assert share_together(members, wanted_holder, groups) < 0.3


def test_those_who_all_want_one_seat_do_not_fill_a_group():
    members = np.random.default_rng(0).permutation(400)
    wanted_holder = np.where(np.arange(400) < 90, 0, OPEN)
    assert share_together(in_company(members, wanted_holder, 4), wanted_holder, 4) < 0.5
