"""What an audited roster amounts to."""

from collections.abc import Iterable

from fairline_model.audit import Audit
from fairline_model.instance import Instance
from fairline_model.line import Line, Violation
from fairline_model.line_audit import judge_line
from fairline_model.listing import MOST_OF_A_RULE, PARTIAL_RULES, Listing
from fairline_model.records import Member
from fairline_model.result import Status

_RULES_OF_SEATS = ("unknown", "overcovered", "pin")  # Pins alone never break these.


def status_of(instance: Instance, audited: Audit) -> Status:
    """A partial roster may break what the pins break without any other seat, and no more.

    Frozen seats count only as pins of the instance.
    """
    if audited.legal:
        return Status.COMPLETE
    # However many are unlisted, each line that breaks a rule is named.
    broken = [each for each in audited.violations if each.rule not in PARTIAL_RULES]
    if any(each.rule in _RULES_OF_SEATS for each in broken):
        return Status.NONE
    faulty = {each.crew for each in broken}
    excused = all(_only_pins_break(instance, line) for line in audited.lines if line.crew in faulty)
    return Status.PARTIAL if excused else Status.NONE


def _only_pins_break(instance: Instance, line: Line) -> bool:
    member, pins = instance.members[line.crew], instance.pins_of(line.crew)
    if set(line.pairings) == set(pins):
        return True
    whole, pinned = _violations(instance, member, line.pairings), _violations(instance, member, pins)
    broken = {_essence(each) for each in whole.listed if each.rule not in PARTIAL_RULES}
    # What goes unlisted is a fault of one task or two, which more tasks cannot mend. So counts tell.
    return whole.unlisted <= pinned.unlisted and broken <= set(map(_essence, pinned.listed))


def _violations(instance: Instance, member: Member, names: Iterable[str]) -> Listing:
    """With room for every limit."""
    listing = Listing(MOST_OF_A_RULE + len(instance.limits_of(member)))
    flown = [instance.pairings_by_id[name] for name in sorted(names)]
    judge_line(
        instance, member, flown, instance.activities_of(member.id), listing, Listing(), with_bids=False
    )
    return listing


def _essence(violation: Violation) -> tuple[object, ...]:
    """A message with figures may also name pairings that only share a day with the fault."""
    figures = (violation.date, violation.start, violation.end, violation.amount, violation.limit)
    return violation.rule, violation.crew, violation.message if violation.amount is None else figures
