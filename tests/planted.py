"""Builds a small random month whose rules bind.

Independent draws almost never admit a legal roster. So a roster is planted, member by member, and the limits
are then set at or near its own extremes.
"""

import math
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from random import Random

from fairline_model.audit import audit
from fairline_model.calendar import Calendar
from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Member, Pairing, Pin, Rules
from fairline_model.roster import Assignment

DAY = 1440
OVERHANG = 8  # Days that tasks may reach past an edge: with 45 days, that is within the longest span.
# The rules that are set from the planted roster afterwards, or that an unfinished roster breaks.
SET_LATER = {"min_credit", "max_credit", "min_days_off", "max_consecutive_days", "uncovered", "overcovered"}
CLOCK_CHANGES = [
    ("America/Montreal", date(2024, 3, 10)),
    ("Europe/Paris", date(2024, 10, 27)),
    ("America/Santiago", date(2024, 9, 8)),  # Skips midnight itself.
    ("Australia/Lord_Howe", date(2024, 4, 7)),  # Moves by half an hour.
]


class PlantedMonth:
    """Times are elapsed minutes from the start of the horizon."""

    def __init__(self, random: Random, extensions: bool) -> None:
        self.random, self.extensions = random, extensions
        days = self.horizon()
        self.rules = Rules(
            start=date(2024, 2, 20),
            days=days,
            min_rest=random.choice([0, 60, 480, 720, 720, 1500]),
            vacation_credit=random.choice([0, 40, 150]),
            day_off_weight=random.choice([0, 7.5, 120, 120, 120, 600]),
        )
        if self.extension(0.3):
            zone, change = random.choice(CLOCK_CHANGES)
            self.rules = replace(self.rules, timezone=zone, start=change - timedelta(random.randrange(days)))
        self.calendar = Calendar(self.rules)
        self.pairings: list[Pairing] = []
        self.activities: list[Activity] = []
        self.planted: list[Assignment] = []

    def move(self, start: date, days: int, zone: str | None) -> None:
        """To another horizon, before anything is planted."""
        self.rules = replace(self.rules, start=start, days=days, timezone=zone)
        self.calendar = Calendar(self.rules)

    def horizon(self) -> int:
        random = self.random
        return random.choice([7, 7, 45, random.randint(7, 14), random.randint(7, 14), random.randint(7, 45)])

    def month(self, crew: list[Member]) -> Instance:
        return Instance(self.rules, self.pairings, crew, self.activities)

    def rest(self, member: Member, kind: ActivityKind | None) -> int:
        """After the task that was added last. A pairing has no kind."""
        return 0 if kind in (ActivityKind.VACATION, ActivityKind.DAY_OFF) else self.rules.min_rest

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def extension(self, probability: float) -> bool:
        return self.extensions and self.chance(probability)

    def midnight(self, day: int) -> int:
        return self.calendar.minute(datetime.combine(self.calendar.date(day), time()))

    def next_day(self, minute: int) -> int:
        """The first day that begins at or after that minute."""
        return self.calendar.day(self.calendar.moment(minute - 1)) + 1

    def build(self, max_pairings: int, max_crew: int) -> Instance:
        random = self.random
        crew = [self.member(f"M{number}") for number in range(max(random.choices(range(max_crew), k=2)) + 1)]
        count = 0 if self.chance(0.03) else max(random.choices(range(max_pairings + 1), k=2))
        owners = random.sample(crew * max_pairings, count) if self.chance(0.4) else (crew * count)[:count]
        for member in crew:
            self.plant_line(member, owners.count(member))
        self.add_seats(crew)
        pins = [Pin(*seat) for seat in self.planted if self.chance(0.3)] if self.extension(0.3) else []
        random.shuffle(self.pairings)
        random.shuffle(self.activities)
        month = replace(self.month(crew), pins=pins)
        return replace(month, rules=self.binding_rules(month))

    def member(self, name: str) -> Member:
        fte = self.random.choice([0.5, 0.7, 0.85]) if self.extension(0.15) else 1.0
        return Member(name, fte=fte, qualifications=frozenset(tag for tag in "ab" if self.extension(0.4)))

    def plant_line(self, member: Member, pairings: int) -> None:
        random, days = self.random, self.rules.days
        kinds: list[ActivityKind | None] = [None] * pairings
        kinds += [ActivityKind.VACATION for _ in range(2) if self.chance(0.15)]
        kinds += [kind for kind in (ActivityKind.DUTY, ActivityKind.DAY_OFF) if self.extension(0.15)]
        random.shuffle(kinds)
        free = rested = random.choice([-2 * DAY, -DAY // 2, 0, 0, 0])
        if self.chance(0.25):
            start = random.choice([0, -random.randint(1, 3 * DAY)])
            free = self.work_end(start)
            self.add_activity(member, ActivityKind.CARRY_IN, start, free)
            rested = free + self.rest(member, ActivityKind.CARRY_IN)
        elif self.chance(0.06):
            free = rested = self.midnight(random.randint(1, 4))
            self.add_activity(member, ActivityKind.VACATION, self.midnight(-random.randint(1, 4)), free)
        for position, kind in enumerate(kinds):
            start = free if kind == ActivityKind.DAY_OFF else rested
            start = max(free, start + self.wait(days * DAY - start, len(kinds) - position))
            if kind in (ActivityKind.VACATION, ActivityKind.DAY_OFF):
                first = self.next_day(min(start, max(rested, (days - 1) * DAY)))
                length = random.choice([1, 2, 3, 4, 7]) if kind == ActivityKind.VACATION else 1
                start, end = self.midnight(first), self.midnight(first + length)
            else:
                end = self.work_end(start)
            if end > self.midnight(days + OVERHANG):
                return
            if kind is None:
                self.add_pairing(member, start, end)
            else:
                self.add_activity(member, kind, start, end)
            free = end
            rested = max(rested, end + self.rest(member, kind))

    def wait(self, minutes_left: int, tasks_left: int) -> int:
        """Minutes beyond the rest: none, one too few, a few, a share of the month, or up to its far edge."""
        random, left = self.random, max(minutes_left, 1)
        waits = [0, -1, random.randrange(300), random.randrange(left) // tasks_left, max(left - 200, 0)]
        return random.choices(waits, [25, 2, 15, 50, 10 if tasks_left == 1 else 0])[0]

    def work_end(self, start: int) -> int:
        end = start + self.random.randint(1, self.random.choice([400, 400, DAY, 3 * DAY]))
        return self.midnight(self.next_day(end)) + self.chance(0.2) if self.chance(0.2) else end

    def credit(self) -> int:
        return self.random.choice([self.random.randint(0, 600), self.random.randint(200, 400), 300])

    def add_pairing(self, member: Member, start: int, end: int) -> None:
        name = f"P{len(self.pairings)}"
        requires = frozenset(tag for tag in sorted(member.qualifications) if self.chance(0.15))
        self.pairings.append(
            Pairing(
                name, self.calendar.moment(start), self.calendar.moment(end), self.credit(), requires=requires
            )
        )
        self.planted.append(Assignment(name, member.id))

    def add_activity(self, member: Member, kind: ActivityKind, start: int, end: int) -> None:
        activity = Activity(member.id, kind, self.calendar.moment(start), self.calendar.moment(end))
        self.activities.append(replace(activity, credit=self.credit()) if activity.is_work else activity)

    def add_seats(self, crew: list[Member]) -> None:
        """Give some pairings a second seat, mostly where its holder is free to take it."""
        if not self.extension(0.35):
            return
        for index, pairing in enumerate(self.pairings):
            seat = Assignment(pairing.id, self.random.choice(crew).id)
            if seat in self.planted or self.chance(0.4):
                continue
            month = self.month(crew)
            broken = {violation.rule for violation in audit(month, [*self.planted, seat]).violations}
            if not broken - SET_LATER or self.chance(0.05):
                self.pairings[index] = replace(pairing, crew_needed=2)
                self.planted.append(seat)

    def binding_rules(self, month: Instance) -> Rules:
        lines = audit(month, self.planted).lines
        full_time = [line.credit / member.fte for line, member in zip(lines, month.crew, strict=True)]
        least = max(0, math.floor(min(full_time)) - self.slack(100, 400, 10_000))
        return replace(
            self.rules,
            min_credit=least,
            max_credit=max(least, math.ceil(max(full_time)) + self.slack(100, 400, 1000)),
            min_days_off=max(0, min(line.days_off for line in lines) - self.slack(1, 2, 45)),
            max_consecutive_days=max(1, self.longest_run(month) + self.slack(0, 0, 0, 1, 6)),
        )

    def slack(self, *loose: int) -> int:
        """How far a limit lies from the planted roster. Now and then it cuts that roster off."""
        return -1 if self.chance(0.04) else self.random.choice([0, 0, *loose])

    def longest_run(self, month: Instance) -> int:
        longest = 0
        for member in month.crew:
            tasks: list[Pairing | Activity] = [p for p in month.pairings if (p.id, member.id) in self.planted]
            tasks += [task for task in month.activities if task.crew == member.id and task.is_work]
            runs: dict[int, int] = {}
            for day in sorted({day for task in tasks for day in self.calendar.days_touched(task)}):
                runs[day] = runs.get(day - 1, 0) + 1
            longest = max([longest, *runs.values()])
        return longest
