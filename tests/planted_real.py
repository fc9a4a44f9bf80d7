"""Turns a planted month into one of real crews: ranks, absences, clashes, bad pins and a second base."""

import math
from dataclasses import fields, replace
from datetime import datetime, time, timedelta
from random import Random

from fairline_model.audit import audit
from fairline_model.instance import Instance, InvalidInstance
from fairline_model.records import Activity, ActivityKind, BaseRules, Member, Pin
from tests.planted import DAY, PlantedMonth

RANKS = ["CA", "FO"]


class RealMonth:
    """Most additions leave the planted roster legal, and the limits are then fitted to it again."""

    def __init__(self, planter: PlantedMonth, max_pairings: int, max_crew: int) -> None:
        self.planter, self.random, self.chance = planter, planter.random, planter.chance
        self.month, self.max_crew = planter.build(max_pairings, max_crew), max_crew

    def build(self) -> Instance:
        self.change(rules=replace(self.month.rules, vacation_credit_by_fte=self.chance(0.5)))
        if self.chance(0.5):
            self.give_ranks()
        for member in self.month.crew:
            for add in (self.add_absence, self.add_unavailable, self.add_vacation_days, self.add_clash):
                if self.chance(0.3):
                    self.offer(add(member))
        self.fit_limits()
        if self.chance(0.4):
            self.add_overworked_or_away()
        if self.month.pairings and self.chance(0.12):
            pin = Pin(self.random.choice(self.month.pairings).id, self.random.choice(self.month.crew).id)
            self.change(pins=[*self.month.pins, pin])
        return self.month

    def change(self, **tables) -> None:
        """Keeps the month as it was where the change would be bad input."""
        try:
            self.month = replace(self.month, **tables)
        except InvalidInstance:
            return

    def clashes(self) -> int:
        refitted = ("min_credit", "max_credit", "min_days_off")
        return sum(each.rule not in refitted for each in audit(self.month, self.planter.planted).violations)

    def offer(self, activities: list[Activity]) -> None:
        month, before = self.month, self.clashes()
        self.change(activities=[*month.activities, *activities])
        if self.clashes() > before and self.chance(0.9):
            self.month = month

    def give_ranks(self) -> None:
        rank = {member.id: self.random.choice(RANKS) for member in self.month.crew}
        seats = self.planter.planted
        self.change(
            crew=[replace(member, rank=rank[member.id]) for member in self.month.crew],
            pairings=[
                replace(each, ranks=tuple(rank[seat.crew] for seat in seats if seat.pairing == each.id))
                for each in self.month.pairings
            ],
        )

    def whole_days(self, crew: str, kind: ActivityKind, first: int, length: int) -> Activity:
        start = datetime.combine(self.month.rules.start, time()) + timedelta(first)
        return Activity(crew, kind, start, start + timedelta(length))

    def work(self, crew: str, kind: ActivityKind, start: int, length: int, credit: int) -> Activity:
        moment = self.planter.calendar.moment
        return Activity(crew, kind, moment(start), moment(start + length), credit)

    def any_day(self) -> int:
        return self.random.randrange(self.month.rules.days)

    def add_absence(self, member: Member) -> list[Activity]:
        first = self.random.choice([-2, self.month.rules.days - 2, self.any_day()])
        return [self.whole_days(member.id, ActivityKind.ABSENT, first, self.random.randint(1, 5))]

    def add_unavailable(self, member: Member) -> list[Activity]:
        ends = [self.planter.calendar.minute(pairing.end) for pairing in self.month.pairings]
        start = self.random.choice([*ends, self.any_day() * DAY + 600]) - self.chance(0.1)
        return [self.work(member.id, ActivityKind.UNAVAILABLE, start, self.random.choice([30, 300, 2000]), 0)]

    def add_vacation_days(self, member: Member) -> list[Activity]:
        first = self.any_day()
        days = range(first, first + self.random.randint(2, 4))
        return [self.whole_days(member.id, ActivityKind.VACATION, day, 1) for day in days]

    def add_clash(self, member: Member) -> list[Activity]:
        crew, day, duty = member.id, self.any_day(), ActivityKind.DUTY
        start, run = day * DAY + 480, min(self.month.rules.max_consecutive_days, 7) + 1
        overlapping, unrested = (self.work(crew, duty, start + lag, 120, 40) for lag in (100, 150))
        return self.random.choice(
            [
                [self.work(crew, duty, start, 120, 60), overlapping],
                [self.work(crew, duty, start, 120, 60), unrested],
                [self.work(crew, duty, start + each * DAY, 60, 10) for each in range(run)],
                [self.work(crew, duty, start, 60, 30), self.whole_days(crew, ActivityKind.ABSENT, day, 1)],
                [
                    self.work(crew, ActivityKind.CARRY_IN, -300, self.random.choice([250, 600]), 90),
                    self.whole_days(crew, ActivityKind.VACATION, 0, 2),
                ],
            ]
        )

    def fit_limits(self) -> None:
        month, slack = self.month, self.planter.slack
        lines = [line for line in audit(month, self.planter.planted).lines if not line.away]
        if not lines:
            return
        days = month.rules.days
        credits = [line.credit / month.presence_of(month.members[line.crew]).fte for line in lines]
        days_off = min(line.days_off * days // (days - line.absent_days) for line in lines)
        least = max(0, math.floor(min(credits)) - slack(100, 400, 10_000))
        most = max(least, math.ceil(max(credits)) + slack(100, 400, 1000))
        off = max(0, days_off - slack(1, 2, 45))
        self.change(rules=replace(month.rules, min_credit=least, max_credit=most, min_days_off=off))

    def add_overworked_or_away(self) -> None:
        """A member with no planted pairing, whose activities alone pass a limit or fill the month."""
        month, flying = self.month, {seat.crew for seat in self.planter.planted}
        idle = [member for member in month.crew if member.id not in flying]
        if not idle and len(month.crew) >= self.max_crew:
            return
        member = idle[0] if idle else replace(month.crew[0], id="X")
        crew, rules, half = member.id, month.rules, month.rules.days // 2
        activities = self.random.choice(
            [
                [self.whole_days(crew, ActivityKind.VACATION, 0, rules.days)],
                [self.whole_days(crew, ActivityKind.ABSENT, -3, rules.days + 3)],
                [
                    self.whole_days(crew, ActivityKind.VACATION, 0, half),
                    self.whole_days(crew, ActivityKind.ABSENT, half, rules.days - half),
                ],
                [self.work(crew, ActivityKind.DUTY, 480, 60, rules.max_credit + 1)],
                [self.work(crew, ActivityKind.DUTY, 0, (rules.days - 1) * DAY, rules.min_credit)],
            ]
        )
        self.change(crew=[*month.crew, *[member] * (not idle)], activities=[*month.activities, *activities])


def with_second_base(first: Instance, second: Instance) -> Instance:
    """The second month as base B, with its own rules. Both have one horizon."""

    def at_b(rows, *names: str) -> list:
        return [replace(row, **{name: f"B{getattr(row, name)}" for name in names}) for row in rows]

    own = {each.name: getattr(second.rules, each.name) for each in fields(BaseRules)[1:]}
    own["timezone"] = own["timezone"] or "UTC"
    if not second.legs:
        own["regulation"] = None
    return Instance(
        first.rules,
        [*first.pairings, *at_b(second.pairings, "id", "base")],
        [*first.crew, *at_b(second.crew, "id", "base")],
        [*first.activities, *at_b(second.activities, "crew")],
        [*first.pins, *at_b(second.pins, "pairing", "crew")],
        [*first.legs, *at_b(second.legs, "pairing")],
        [*first.history, *at_b(second.history, "crew")],
        first.limits,
        [BaseRules("B", **own)],
    )


def real_month(
    kind: type[PlantedMonth], random: Random, max_pairings: int, max_crew: int, extensions: bool = True
) -> Instance:
    if max_crew < 2 or random.random() < 0.7:
        return RealMonth(kind(random, extensions), max_pairings, max_crew).build()
    first = RealMonth(kind(random, extensions), max_pairings - max_pairings // 2, max_crew - max_crew // 2)
    month, planter = first.build(), kind(random, extensions)
    zone = random.choice([None, "Asia/Tokyo", "America/Montreal", "Europe/Paris"])
    planter.move(month.rules.start, month.rules.days, zone)
    second = RealMonth(planter, max_pairings // 2, max_crew // 2).build()
    try:
        return with_second_base(month, second)
    except InvalidInstance:  # The first month's regulation or limits may need legs that neither has.
        return month
