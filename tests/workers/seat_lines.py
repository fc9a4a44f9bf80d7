"""Lines in seat numbers, as the audit sees them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from hypothesis import strategies as st

from fairline_model.instance import Instance
from fairline_model.line_audit import audit_line
from fairline_workers.problem.compiler import compile_instance
from tests.strategies import instances

CLASHES = {"overlap", "min_rest", "qualification"}
LACKS = {"min_credit", "limit_least"}
# What annealing pays for, and what another seat may mend. `total` is a limit without a window.
TOTALS = {*LACKS, "max_credit", "min_days_off", "min_days_off_together", "total"}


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
        broken = {"total" if each.rule == "limit" and not each.start else each.rule for each in violations}
        return Audited(line.credit, line.days_off, broken)

    def sound_lines(self, member: int, head: Sequence[int] = ()) -> Iterator[tuple[tuple[int, ...], Audited]]:
        """Every line that breaks no rule but those on its totals. More seats never mend any other rule."""
        audited = self.audit(member, head)
        if audited.broken <= TOTALS:
            yield tuple(head), audited
            for seat in range(head[-1] + 1 if head else 0, self.seats):
                yield from self.sound_lines(member, [*head, seat])


def _hides_no_fault(month: SeatMonth) -> bool:
    """The compiled form forgives what a member's own tasks break, unless a seat could mend it."""
    mendable = {*LACKS, "min_days_off_together"}
    return all(month.audit(member, []).broken <= mendable for member in range(len(month.instance.crew)))


def _is_one_group(month: Instance) -> bool:
    """Or the members would not be numbered as the crew is."""
    return len(month.groups) == 1 and not any(month.presence_of(member).away for member in month.crew)


def seat_months(max_pairings: int, max_crew: int, regulated: bool = False) -> st.SearchStrategy[SeatMonth]:
    return as_seat_months(instances(max_pairings, max_crew, regulated=regulated))


def as_seat_months(months: st.SearchStrategy[Instance]) -> st.SearchStrategy[SeatMonth]:
    return months.filter(_is_one_group).map(SeatMonth).filter(_hides_no_fault)
