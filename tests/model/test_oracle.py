"""The audit against the minute-by-minute oracle, on random lines of random months."""

from collections import Counter
from random import Random

from fairline_model.line_audit import audit_line
from tests.enumeration import every_line
from tests.model.oracle import Oracle
from tests.planted_regulated import RegulatedMonth


def test_the_audit_equals_the_oracle():
    seen = set()
    for seed in range(100):
        random = Random(seed)
        month = RegulatedMonth(random, extensions=True).build(7, 2)
        lines = list(every_line(month))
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
