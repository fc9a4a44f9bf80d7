"""What an audited roster amounts to."""

from fairline_model.audit import Audit, audit
from fairline_model.instance import Instance
from fairline_model.line import Violation
from fairline_model.result import PARTIAL_RULES, Status
from fairline_model.roster import Assignment


def status_of(instance: Instance, audited: Audit) -> Status:
    """A partial roster may break what the pins break without any other seat, and no more.

    Frozen seats count only as pins of the instance.
    """
    if audited.legal:
        return Status.COMPLETE
    broken = {_essence(each) for each in audited.violations if each.rule not in PARTIAL_RULES}
    if broken:
        pins = tuple(Assignment(pin.pairing, pin.crew) for pin in instance.pins)
        broken -= set(map(_essence, audit(instance, pins).violations))
    return Status.NONE if broken else Status.PARTIAL


def _essence(violation: Violation) -> tuple[object, ...]:
    """A message with figures may also name pairings that only share a day with the fault."""
    figures = (violation.date, violation.start, violation.end, violation.amount, violation.limit)
    return violation.rule, violation.crew, violation.message if violation.amount is None else figures
