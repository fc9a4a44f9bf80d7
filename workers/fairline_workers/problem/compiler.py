"""Turns an instance into one Problem for each base and rank, and owners of seats back into assignments."""

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cache
from hashlib import blake2b

import numpy as np

from fairline_model.instance import Instance
from fairline_model.measure_names import DAYS_OFF
from fairline_model.records import BidPolicy, CrewGroup, Member, Pairing
from fairline_model.roster import Assignment, Roster
from fairline_model.seats import open_ranks
from fairline_model.stopping import watched
from fairline_workers.problem.arrays import OPEN, Classes, Ints, Problem, Seats, unpacked
from fairline_workers.problem.group import Group, ints
from fairline_workers.problem.part import narrowed, rows_of
from fairline_workers.problem.trimming import sound_part
from fairline_workers.rules.day_patterns import compile_day_patterns
from fairline_workers.rules.eligibility import availabilities, eligibility_bits
from fairline_workers.rules.succession import followers, rested_at
from fairline_workers.rules.timelines import compile_timelines
from fairline_workers.rules.totals import OwnTotals, compile_measures, own_totals
from fairline_workers.rules.wishes import compile_wishes, has_wishes


@dataclass(frozen=True)
class CompiledBase:
    """A Problem with the ids of its members and of each seat's pairing."""

    group: CrewGroup
    problem: Problem
    members: tuple[str, ...]
    pairings: tuple[str, ...]
    source: Group = field(repr=False)

    @property
    def has_wishes(self) -> bool:
        return has_wishes(self.problem)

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
    for pairing, crew in dict.fromkeys(seat for seat in watched(roster) if seat[1] in number):
        crews[pairing].append(number[crew or ""])
    return ints(crews[pairing].pop(0) if crews[pairing] else OPEN for pairing in seats)


def compile_instance(
    instance: Instance, published: Roster = (), change_price: float = 0.0, closed: Set[str] = frozenset()
) -> list[CompiledBase]:
    """No seat is made for the `closed` pairings, and no problem for a group with nobody to fly."""
    movable: dict[CrewGroup, list[Assignment]] = defaultdict(list)
    for pairing, crew in watched(published):
        if crew and crew in instance.members and not instance.is_pinned(pairing, crew):
            movable[instance.group_of(instance.members[crew])].append(Assignment(pairing, crew))
    change_cost = float(change_price) ** 2 if published else 0.0
    compiled = []
    for name, group in _groups(instance, closed).items():
        members, seats = tuple(each.id for each in group.members), tuple(each.id for each in group.seats)
        problem = _problem(group, _owner(movable[name], members, seats), change_cost)
        compiled.append(CompiledBase(name, problem, members, seats, group))
    return compiled


def _groups(instance: Instance, closed: Set[str]) -> dict[CrewGroup, Group]:
    pins, aboard = defaultdict[str, list[Pairing]](list), defaultdict[str, list[str]](list)
    for pin in watched(instance.pins):
        pins[pin.crew].append(instance.pairings_by_id[pin.pairing])
        aboard[pin.pairing].append(pin.crew)
    members: dict[CrewGroup, list[Member]] = defaultdict(list)
    for member in watched(instance.crew):
        if not instance.presence_of(member).away:
            members[instance.group_of(member)].append(member)
    seats: dict[CrewGroup, list[Pairing]] = defaultdict(list)
    for pairing in watched(instance.pairings):
        if pairing.id not in closed:
            for rank in open_ranks(pairing, aboard.get(pairing.id, ()), instance.members):
                seats[CrewGroup(pairing.base, rank)].append(pairing)
    return {
        name: _group(instance.at_base(name.base), members[name], seats[name], pins)
        for name in sorted(members)
    }


def _group(
    instance: Instance, members: list[Member], seats: list[Pairing], pins: Mapping[str, list[Pairing]]
) -> Group:
    # A pin from another base may lie beyond the days that were checked to fit a mask.
    pinned = (each for member in members for each in pins[member.id] if each.base == member.base)
    activities = (activity for member in members for activity in instance.activities_of(member.id))
    span = instance.calendar.span(watched([*seats, *pinned]), watched(activities))
    minute = instance.calendar.minute
    return Group(instance, members, sorted(seats, key=lambda seat: minute(seat.start)), span, pins)


def _problem(group: Group, home: Ints, change_cost: float) -> Problem:
    """Each kind of rule is compiled for every member. Those whom none tells apart then make a class."""
    rules, members, rested = group.instance.rules, group.members, rested_at(group)
    there = list(group.presence.values())
    days = rules.days - ints(len(each.absent) for each in there) - group.ahead(DAYS_OFF)
    credit_ahead = group.ahead("credit")
    available, totals = availabilities(group), [own_totals(group, member) for member in watched(members)]
    patterns, measures, timelines = (
        compile_day_patterns(group),
        compile_measures(group),
        compile_timelines(group),
    )
    kinds_of_availability = {each: row for row, each in enumerate(dict.fromkeys(available))}
    bits = eligibility_bits(group, rested, list(kinds_of_availability))
    bits_row = ints(kinds_of_availability[each] for each in available)
    wishes = compile_wishes(group, (unpacked(bits[row], len(group.seats)) for row in bits_row))
    by_seniority = rules.bid_policy == BidPolicy.SENIORITY and wishes.class_seat_points.size > 0
    tables = [
        rows for kind in (patterns, measures, timelines, wishes) for rows in rows_of(kind, "class_").values()
    ]
    has_published_seats, numbers = set(home.tolist()), dict[object, int]()
    profiles = (
        (
            there[row].fte,
            days[row],
            credit_ahead[row],
            available[row],
            totals[row],
            row if by_seniority or row in has_published_seats else OPEN,
            *(blake2b(rows[row].tobytes()).digest() for rows in tables if rows.size),
        )
        for row in watched(range(len(members)))
    )
    member_class = ints(numbers.setdefault(profile, len(numbers)) for profile in profiles)
    _, first, size = np.unique(member_class, return_index=True, return_counts=True)

    fte = np.array([there[row].fte for row in first], np.float64)
    classes = Classes(
        size=size,
        days=days[first],
        credit_ahead=credit_ahead[first],
        share=fte * size.sum() / (fte @ size),
        eligible=bits[bits_row[first]],
        **{name: ints(getattr(totals[row], name) for row in first) for name in OwnTotals._fields},
    )
    touched = [task.days for task in group.tasks]
    seats = Seats(
        credit=ints(seat.credit for seat in group.seats),
        days=ints(map(cache(group.mask), touched)),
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
        wishes=narrowed(wishes, "class_", first),
        member_class=member_class,
        horizon=group.horizon,
        mean_days=float(days.mean()),
        day_weight=float(rules.day_off_weight) ** 2,
        mean_credit=float(seats.credit.sum() + classes.fixed_credit @ size + credit_ahead.sum())
        / len(members),
        change_cost=change_cost,
        replanning=change_cost > 0,
    )
