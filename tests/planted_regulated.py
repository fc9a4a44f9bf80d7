"""Builds a small random month with legs, history and limits that bind.

Each member gets more history than their planted line can bear. Its oldest part is then cut away, to the day
or the very minute at which that line becomes legal.
"""

from bisect import bisect_left
from dataclasses import replace
from functools import cache
from random import Random

from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.line_audit import audit_line
from fairline_model.measure_names import MEASURES, MEASURES_OF_LEGS, TIMED_MEASURES
from fairline_model.records import ActivityKind, Leg, Limit, Member, PastDuty, Regulation, Rules
from fairline_model.rests import rest_after
from tests.planted import DAY, SET_LATER, PlantedMonth

HOUR = 60
LAYOVERS = [479, 480, 600, 600, 600, 660, 720, 720, 900, 30 * HOUR - 1, 30 * HOUR, 36 * HOUR]
OWN_MEASURE = "standby"
Row = tuple[int, int, int]  # The start, end and block of a past duty period.


class RegulatedMonth(PlantedMonth):
    def __init__(self, random: Random, extensions: bool) -> None:
        self.regulation = random.choice([None, *Regulation, *Regulation])
        super().__init__(random, extensions)
        self.rules = replace(
            self.rules,
            regulation=self.regulation,
            holidays=tuple(self.calendar.date(day) for day in range(-1, 46) if self.chance(0.25)),
            min_layover=random.choice([480, 480, 600]),
            briefing=random.choice([60, 60, 0, 500]),
            debriefing=random.choice([15, 15, 0, 200]),
        )
        self.legs: list[Leg] = []
        self.history: list[PastDuty] = []

    def horizon(self) -> int:
        long = self.regulation == Regulation.EASA and self.chance(0.4)
        return self.random.choice([28, 28, 31]) if long else super().horizon()

    def month(self, crew: list[Member]) -> Instance:
        """Of those members and the pairings planted for them."""
        ids = {member.id for member in crew}
        flown = {seat.pairing for seat in self.planted if seat.crew in ids}
        return Instance(
            self.rules,
            [pairing for pairing in self.pairings if pairing.id in flown],
            crew,
            [activity for activity in self.activities if activity.crew in ids],
            legs=[leg for leg in self.legs if leg.pairing in flown],
            history=[row for row in self.history if row.crew in ids],
        )

    def build(self, max_pairings: int, max_crew: int) -> Instance:
        month = super().build(max_pairings, max_crew)
        count = self.random.choice([0, 1, 1, 2] if self.regulation else [1, 2, 3, 4])
        return replace(month, limits=[self.binding_limit(month) for _ in range(count)])

    def rest(self, member: Member, kind: ActivityKind | None) -> int:
        return rest_after(self.month([member]), self.activities[-1] if kind else self.pairings[-1]).minutes

    def wait(self, minutes_left: int, tasks_left: int) -> int:
        soon = self.random.choice([0, 0, self.random.randrange(DAY), self.random.randrange(3 * DAY)])
        return soon if self.chance(0.6) else super().wait(minutes_left, tasks_left)

    def work_end(self, start: int) -> int:
        return start + self.random.randint(600, 3 * DAY) if self.chance(0.4) else super().work_end(start)

    def add_pairing(self, member: Member, start: int, end: int) -> None:
        random, first = self.random, all(seat.crew != member.id for seat in self.planted)
        super().add_pairing(member, start, end)
        amounts = {OWN_MEASURE: random.choice([1, 1, 2, 0.1, 0.2, 0.3, -1, -0.7])} if self.chance(0.7) else {}
        rest = random.choice([300, 900, 2000]) if self.chance(0.25) else 0
        self.pairings[-1] = replace(self.pairings[-1], rest_after=rest, amounts=amounts)
        if not first and self.chance(0.15):  # A regulation needs some legs, so the first always has them.
            return
        stated = self.chance(0.5)
        while start < end:
            release, layover = start + random.randint(6 * HOUR, 15 * HOUR), random.choice(LAYOVERS)
            release = end if release + layover >= end else release
            self.add_duty_period(start, release, stated)
            start = release + layover

    def add_duty_period(self, report: int, release: int, stated: bool) -> None:
        random, moment = self.random, self.calendar.moment
        margin = random.choice([0, min(45, (release - report - 1) // 2)])
        inner = range(report + margin + 1, release - margin)
        turns = sorted(random.sample(inner, 2 * min(random.randint(0, 2), len(inner) // 2)))
        times = [report + margin, *turns, release - margin]
        for start, end in zip(times[::2], times[1::2], strict=True):
            flight, (origin, destination) = f"F{random.randrange(4)}", random.sample("ABC", 2)
            leg = Leg(self.pairings[-1].id, flight, origin, destination, moment(start), moment(end))
            self.legs.append(
                replace(
                    leg,
                    deadhead=self.chance(0.15),
                    report=moment(report) if stated and start == times[0] else None,
                    release=moment(release) if stated and end == times[-1] else None,
                )
            )

    def plant_line(self, member: Member, pairings: int) -> None:
        super().plant_line(member, pairings)
        while self.planted and self.planted[-1].crew == member.id and not self.is_legal(member):
            if self.chance(0.1):
                return
            gone = self.planted.pop().pairing
            self.pairings.pop()
            self.legs = [leg for leg in self.legs if leg.pairing != gone]
        if self.regulation == Regulation.EASA and self.rules.days >= 28 and self.extension(0.7):
            self.scatter_duties(member)
        if self.chance(0.85):
            self.add_history(member)

    def is_legal(self, member: Member) -> bool:
        month = self.month([member])
        _, violations = audit_line(month, member, month.pairings, month.activities)
        return {violation.rule for violation in violations} <= SET_LATER

    def scatter_duties(self, member: Member) -> None:
        """Short duties on every other day leave two days free as seldom as the rules allow."""
        month, before = self.month([member]), len(self.activities)
        busy = {
            day for task in (*month.pairings, *month.activities) for day in self.calendar.days_touched(task)
        }
        for day in range(1, self.rules.days):
            if not busy & {day - 1, day, day + 1}:
                busy.add(day)
                noon = self.calendar.at(day, 12)
                self.add_activity(member, ActivityKind.DUTY, noon, noon + 30)
        while len(self.activities) > before and not self.is_legal(member):
            self.activities.pop(self.random.randrange(before, len(self.activities)))

    def add_history(self, member: Member) -> None:
        rows, others, moment = self.heavy_history(member), self.history, self.calendar.moment

        @cache
        def record(start: int, end: int, block: int) -> PastDuty:
            return PastDuty(member.id, moment(start), moment(end), min(block, end - start))

        def keep_from(cut: int) -> None:
            self.history = others + [
                record(max(start, cut), end, block) for start, end, block in rows if end > cut
            ]

        def legal_from(cut: int) -> bool:
            keep_from(cut)
            return self.is_legal(member)

        cuts = range(rows[-1][0], rows[0][1])
        if legal_from(cuts.start):
            return
        if self.chance(0.5):  # Whole days are much quicker to search.
            cuts = cuts[::DAY]
        keep_from(cuts.start + cuts.step * bisect_left(cuts, True, key=legal_from) + self.slack(0, 0, 300))

    def heavy_history(self, member: Member) -> list[Row]:
        """From the latest row back. Some reach into a carry-in, and so say what was flown in it."""
        random, month, minute = self.random, self.month([member]), self.calendar.minute
        end = min([0, *(minute(pairing.start) for pairing in month.pairings)]) - random.choice([0, 600, 900])
        for task in month.activities:
            if task.kind == ActivityKind.CARRY_IN:
                end = random.choice([minute(task.start) - 720, minute(task.end), minute(task.end) - 100])
        # Days at work and then free, with the hours of duty and the share flown: each strains another limit.
        run, free, hours, flown = random.choice(
            [
                (8, 0, 4, 0.5),
                (8, 0, 4, 0.5),
                (6, 1, 13, 0.3),
                (4, 2, 8, 0.9),
                (4, 2, 11, 0.2),
                (4, 2, 12, 0.1),
            ]
        )
        rows = []
        for back in range(28 if free else run):
            if back % (run + free) < run:
                length = hours * HOUR + random.randint(-30, 60)
                block = 0 if self.chance(0.05) else int(length * flown)
                rows.append((end - back * DAY - length, end - back * DAY, block))
        return rows

    def binding_rules(self, month: Instance) -> Rules:
        rules = super().binding_rules(month)
        for together in self.random.choice([[], [2], [3, 2], [5, 3, 2]]):
            stricter = replace(rules, min_days_off_together=together)
            broken = {each.rule for each in audit(replace(month, rules=stricter), self.planted).violations}
            if "min_days_off_together" not in broken or self.chance(0.1):
                return stricter
        return rules

    def binding_limit(self, month: Instance) -> Limit:
        random = self.random
        measures = [name for name in MEASURES if month.legs or name not in MEASURES_OF_LEGS]
        measures += [OWN_MEASURE] * 3 * any(pairing.amounts for pairing in month.pairings)
        measure, window = random.choice(measures), ""
        if month.legs and self.chance(0.45):
            measure = random.choice([*TIMED_MEASURES, "days"])
            in_days = measure == "days" or self.chance(0.5)
            window = random.choice(["1d", "3d", "7d", "28d"] if in_days else ["5h", "24h", "72h", "672h"])
        member = random.choice(month.crew)
        limit = Limit(
            measure, 0, window, crew=random.choice(["", "", member.id, *sorted(member.qualifications)])
        )
        probe = replace(month, rules=replace(month.rules, regulation=None), limits=[limit])
        amounts = [each.amount for line in audit(probe, self.planted).lines for each in line.approaches] or [
            0
        ]
        most, least = max(amounts) + self.slack(0, 1), min(amounts) - self.slack(0, 1)
        if measure != OWN_MEASURE:
            most, least = max(most, 0), max(least, 0)
        if window or self.chance(0.4):
            return replace(limit, most=most, name=random.choice(["", "clause 7"]))
        return replace(limit, most=random.choice([None, max(most, least)]), least=least)


@cache
def sample(seed: int) -> Instance:
    """A month small enough to enumerate. Tests share these, as each takes many audits to build."""
    return RegulatedMonth(Random(seed), extensions=True).build(max_pairings=5, max_crew=3)
