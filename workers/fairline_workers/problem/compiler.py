"""Turns an instance into one Problem for each base, and owners of seats back into assignments."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fairline_model.instance import Instance
from fairline_model.records import Activity, Member, Pairing
from fairline_model.roster import Assignment, Roster
from fairline_workers.problem.arrays import OPEN, Classes, Ints, Problem, Seats
from fairline_workers.problem.group import Group, ints
from fairline_workers.problem.part import narrowed, rows_of
from fairline_workers.problem.trimming import sound_part
from fairline_workers.rules.day_patterns import compile_day_patterns
from fairline_workers.rules.eligibility import availabilities, eligibility_bits
from fairline_workers.rules.succession import followers, rested_at
from fairline_workers.rules.timelines import compile_timelines
from fairline_workers.rules.totals import OwnTotals, compile_measures, own_totals


@dataclass(frozen=True)
class CompiledBase:
    """A Problem with the ids of its members and of each seat's pairing."""

    name: str
    problem: Problem
    members: tuple[str, ...]
    pairings: tuple[str, ...]

    def assignments(self, owner: Ints) -> list[Assignment]:
        return [
            Assignment(pairing, None if member == OPEN else self.members[member])
            for pairing, member in zip(self.pairings, owner.tolist(), strict=True)
        ]

    def owner(self, roster: Roster) -> Ints:
        """The inverse of `assignments`. A seat stays open if its member is unknown or cannot take it too."""
        return sound_part(self.problem, _owner(roster, self.members, self.pairings))


def _owner(roster: Roster, members: Sequence[str], seats: Sequence[str]) -> Ints:
    number = {member: index for index, member in enumerate(members)}
    crews: dict[str, list[int]] = defaultdict(list)
    for pairing, crew in dict.fromkeys(roster):
        if crew in number:
            crews[pairing].append(number[crew])
    return ints(crews[pairing].pop(0) if crews[pairing] else OPEN for pairing in seats)


def compile_instance(
    instance: Instance, published: Roster = (), change_price: float = 0.0
) -> list[CompiledBase]:
    pins = {Assignment(pin.pairing, pin.crew) for pin in instance.pins}
    movable = [seat for seat in published if seat not in pins]
    change_cost = float(change_price) ** 2 if published else 0.0
    compiled = []
    for name, group in _groups(instance).items():
        members, seats = tuple(each.id for each in group.members), tuple(each.id for each in group.seats)
        problem = _problem(group, _owner(movable, members, seats), change_cost)
        compiled.append(CompiledBase(name, problem, members, seats))
    return compiled


def _groups(instance: Instance) -> dict[str, Group]:
    pairings = {pairing.id: pairing for pairing in instance.pairings}
    pins: dict[str, list[Pairing]] = defaultdict(list)
    for pin in instance.pins:
        pins[pin.crew].append(pairings[pin.pairing])
    activities: dict[str, list[Activity]] = defaultdict(list)
    for activity in instance.activities:
        activities[activity.crew].append(activity)
    members: dict[str, list[Member]] = defaultdict(list)
    for member in instance.crew:
        members[member.base].append(member)
    pinned, seats = Counter(pin.pairing for pin in instance.pins), defaultdict[str, list[Pairing]](list)
    for pairing in sorted(instance.pairings, key=lambda pairing: instance.calendar.minute(pairing.start)):
        seats[pairing.base] += [pairing] * (pairing.crew_needed - pinned[pairing.id])
    span = instance.calendar.span(instance.pairings, instance.activities)
    return {
        base: Group(instance, members[base], seats[base], span, pins, activities) for base in instance.bases
    }


def _problem(group: Group, home: Ints, change_cost: float) -> Problem:
    """Each kind of rule is compiled for every member. Those whom none tells apart then make a class."""
    rules, members, rested = group.instance.rules, group.members, rested_at(group)
    available, totals = availabilities(group), [own_totals(group, member) for member in members]
    patterns, measures, timelines = (
        compile_day_patterns(group),
        compile_measures(group),
        compile_timelines(group),
    )
    tables = [rows for kind in (patterns, measures, timelines) for rows in rows_of(kind, "class_").values()]
    has_published_seats, numbers = set(home.tolist()), dict[object, int]()
    profiles = (
        (
            member.fte,
            available[row],
            totals[row],
            row if row in has_published_seats else OPEN,
            *(rows[row].tobytes() for rows in tables if rows.size),
        )
        for row, member in enumerate(members)
    )
    member_class = ints(numbers.setdefault(profile, len(numbers)) for profile in profiles)
    _, first, size = np.unique(member_class, return_index=True, return_counts=True)

    fte = np.array([members[row].fte for row in first], np.float64)
    classes = Classes(
        size=size,
        share=fte * size.sum() / (fte @ size),
        eligible=eligibility_bits(group, rested, [available[row] for row in first]),
        **{name: ints(getattr(totals[row], name) for row in first) for name in OwnTotals._fields},
    )
    touched = [group.instance.calendar.days_touched(seat) for seat in group.seats]
    seats = Seats(
        credit=ints(seat.credit for seat in group.seats),
        days=ints(map(group.mask, touched)),
        first_day=ints(days[0] - group.span.start for days in touched),
        last_day=ints(days[-1] - group.span.start for days in touched),
        follower=followers(group, rested),
        home=np.append(member_class, OPEN)[home],
    )
    return Problem(
        seats=seats,
        classes=classes,
        patterns=narrowed(patterns, "class_", first),
        measures=narrowed(measures, "class_", first),
        timelines=narrowed(timelines, "class_", first),
        member_class=member_class,
        horizon=group.horizon,
        days=rules.days,
        day_weight=float(rules.day_off_weight) ** 2,
        mean_credit=float(seats.credit.sum() + classes.fixed_credit @ size) / len(members),
        change_cost=change_cost,
        replanning=change_cost > 0,
    )
