"""The audit against the minute-by-minute oracle, on random lines of random months."""

from collections import Counter
from random import Random

import pytest

from fairline_model.line_audit import audit_line
from tests.enumeration import every_line
from tests.model.oracle import Oracle
from tests.planted_real import real_month
from tests.planted_regulated import RegulatedMonth


@pytest.mark.parametrize("real", [False, True])
def test_the_audit_equals_the_oracle(real):
    seen = set()
    for seed in range(100):
        random = Random(seed)
        month = (
            real_month(RegulatedMonth, random, 7, 2)
            if real
            else RegulatedMonth(random, extensions=True).build(7, 2)
        )
        lines = [each for each in every_line(month) if all(p.base == each[0].base for p in each[1])]
        for member, pairings, activities in [lines[-1], *random.choices(lines, k=3)]:
            line, violations = audit_line(month, member, pairings, activities)
            oracle = Oracle(month, member, pairings, activities)
            assert {violation.rule for violation in violations} == oracle.broken, seed
            assert (line.credit, line.days_off) == (oracle.credit, oracle.days_off), seed
            assert Counter((each.rule, each.amount) for each in line.approaches) == oracle.amounts, seed
            assert line.measures == {name: float(oracle.total(name)) for name in month.limited_measures}, seed
            seen |= oracle.broken
    assert seen >= {"limit", "limit_least", "weekly_rest", "recovery_rest", "double_days_free"}
    assert seen >= {"min_days_off_together", "min_rest", "overlap"}
