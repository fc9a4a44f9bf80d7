"""Short ways to write worked examples. Day 1 is 1 January 2000, so day 0 is the day before the horizon."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from fairline_model.audit import Audit, audit
from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Leg, Member, Pairing, Rules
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


class Flying(NamedTuple):
    pairing: Pairing
    legs: list[Leg]


def flying(*flights: tuple, **extras) -> Flying:
    """A pairing that begins and ends with its flights. Each is a start, an end and perhaps "deadhead"."""
    pairing = trip(flights[0][0], flights[-1][1], **extras)
    return Flying(
        pairing, [Leg(pairing.id, "1", "A", "B", *each[:2], "deadhead" in each) for each in flights]
    )


def standby(day: int, amount: float) -> Flying:
    return flying((at(day, 8), at(day, 9)), amounts={"standby": amount})


def regulated_month(
    tasks: Sequence[Flying | Activity], history=(), limits=(), pins=(), crew=(ANN,), **changes
) -> Instance:
    trips = [task for task in tasks if isinstance(task, Flying)]
    activities = [task for task in tasks if isinstance(task, Activity)]
    pairings, legs = [each.pairing for each in trips], [leg for each in trips for leg in each.legs]
    return Instance(rules(**changes), pairings, crew, activities, pins, legs, history, limits)


def regulated(tasks: Sequence[Flying | Activity], **parts) -> Audit:
    """The audit of a month with legs, in which Ann has all of these tasks."""
    month = regulated_month(tasks, **parts)
    return audit(month, [Assignment(pairing.id, ANN.id) for pairing in month.pairings])
