"""Lines in seat numbers, as the audit sees them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from hypothesis import strategies as st

from fairline_model.instance import Instance
from fairline_model.line_audit import audit_line
from fairline_workers.problem.compiler import compile_instance
from tests.strategies import instances

CLASHES = {"overlap", "min_rest", "qualification"}
TOTALS = {"min_credit", "max_credit", "min_days_off"}


class Audited(NamedTuple):
    credit: int
    days_off: int
    broken: set[str]


class SeatMonth:
    """A one-base instance and its compiled form."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        (self.base,) = compile_instance(instance)
        self.problem = self.base.problem
        self.seats = len(self.base.pairings)
        self._pairings = {pairing.id: pairing for pairing in instance.pairings}

    def __repr__(self) -> str:
        return f"SeatMonth({self.instance!r})"

    def audit(self, member: int, seats: Iterable[int]) -> Audited:
        """With the member's own pins and activities."""
        month, who = self.instance, self.instance.crew[member]
        names = [pin.pairing for pin in month.pins if pin.crew == who.id]
        names += [self.base.pairings[seat] for seat in seats]
        activities = [activity for activity in month.activities if activity.crew == who.id]
        line, violations = audit_line(month, who, [self._pairings[name] for name in names], activities)
        return Audited(line.credit, line.days_off, {violation.rule for violation in violations})

    def sound_lines(self, member: int, head: Sequence[int] = ()) -> Iterator[tuple[tuple[int, ...], Audited]]:
        """Every line that breaks no rule but those on its totals. More seats never mend any other rule."""
        audited = self.audit(member, head)
        if audited.broken <= TOTALS:
            yield tuple(head), audited
            for seat in range(head[-1] + 1 if head else 0, self.seats):
                yield from self.sound_lines(member, [*head, seat])


def _hides_no_fault(month: SeatMonth) -> bool:
    """The compiled form says nothing of clashes among own tasks, nor of a run too long before the month."""
    problem = month.problem
    for member, crew_class in enumerate(problem.member_class):
        broken = month.audit(member, []).broken
        run_shows = "1" * (problem.max_run + 1) in f"{problem.classes.fixed_days[crew_class]:b}"
        if broken & CLASHES or ("max_consecutive_days" in broken and not run_shows):
            return False
    return True


def seat_months(max_pairings: int, max_crew: int) -> st.SearchStrategy[SeatMonth]:
    return instances(max_pairings, max_crew).map(SeatMonth).filter(_hides_no_fault)
