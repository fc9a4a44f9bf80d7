"""Short ways to write worked examples. Day 1 is 1 January 2000, so day 0 is the day before the horizon."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from fairline_model.audit import Audit, audit
from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Member, Pairing, Rules
from fairline_model.roster import Assignment

ANN = Member("ann")


def at(day: int, hour: int = 0, minute: int = 0) -> datetime:
    return datetime(2000, 1, 1) + timedelta(days=day - 1, hours=hour, minutes=minute)


def rules(**changes) -> Rules:
    """The default rules without a credit floor."""
    return Rules(**{"start": date(2000, 1, 1), "days": 31, "min_credit": 0, **changes})


def trip(start: datetime, end: datetime, credit: int = 100, name: str = "", **extras) -> Pairing:
    return Pairing(name or f"{start:%d/%H%M}", start, end, credit, **extras)


def own(kind: str, start: datetime, end: datetime, credit: int = 0, crew: str = "ann") -> Activity:
    return Activity(crew, ActivityKind(kind), start, end, credit)


def alone(tasks: Sequence[Pairing | Activity], member: Member = ANN, **changes) -> Audit:
    """The audit of a month in which one member has all of these tasks."""
    pairings = [task for task in tasks if isinstance(task, Pairing)]
    activities = [task for task in tasks if isinstance(task, Activity)]
    month = Instance(rules(**changes), pairings, [member], activities)
    return audit(month, [Assignment(pairing.id, member.id) for pairing in pairings])


def broken(verdict: Audit) -> list[str]:
    return [violation.rule for violation in verdict.violations]
