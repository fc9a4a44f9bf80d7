"""Carry-ins, vacations and crew size for a set of pairings, by the recipe of the thesis, section 5.1."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time

from fairline.generator.flying import LONGEST_DUTY
from fairline.generator.portable_random import PortableRandom
from fairline_model.instance import Instance
from fairline_model.line_audit import audit_line
from fairline_model.records import Activity, ActivityKind, Member, Pairing, Regulation, Rules
from fairline_model.regulations import FAR_REST

_DAILY_CREDIT = 150  # 4,500 minutes a month.
_WINDOW_MARGIN = 600  # From 4,500 to either end of the default credit window.
_VACATION_LENGTHS = (3, 7, 14)
_VACATION_DAYS_A_YEAR = 21
_SHORTEST_CARRY_IN = 30
_SIZING_ROUNDS = 10
_NOBODY = Member("")


def staff(rules: Rules, pairings: Sequence[Pairing], random: PortableRandom) -> Instance:
    """A month in which every member may fly every pairing, and nobody's own activities break a rule.

    It has no regulation yet, since that needs legs, but its activities leave the rest that one could ask.
    """
    rest = {Regulation.FAR117: FAR_REST, Regulation.EASA: LONGEST_DUTY, None: 0}[rules.regulation]
    rules = replace(rules, regulation=None)
    recipe = _Recipe(replace(rules, min_rest=max(rules.min_rest, rest)), pairings, random)
    carry_ins = recipe.carry_ins()
    flying = sum(pairing.credit * pairing.crew_needed for pairing in pairings)
    diaries = recipe.with_vacations(carry_ins, flying + sum(task.credit for task in carry_ins))
    size = max(
        recipe.crew_size(flying + sum(map(recipe.credit, diaries))),
        len(diaries),
        max(pairing.crew_needed for pairing in pairings),
    )
    crew = qualified_crew(size, pairings)
    activities = [
        replace(activity, crew=member.id)
        for member, diary in zip(crew, random.shuffled(diaries + [[]] * (size - len(diaries))), strict=True)
        for activity in diary
    ]
    return Instance(rules, pairings, crew, activities)


def qualified_crew(size: int, pairings: Sequence[Pairing]) -> list[Member]:
    tags = frozenset(tag for pairing in pairings for tag in pairing.requires)
    return [Member(f"P{number:04}", qualifications=tags) for number in range(1, size + 1)]


class _Recipe:
    """A *diary* is the activities of one member, who is named later."""

    def __init__(self, rules: Rules, pairings: Sequence[Pairing], random: PortableRandom) -> None:
        self.rules, self.pairings, self.random = rules, pairings, random
        self.without_floor = Instance(replace(rules, min_credit=0), (), ())
        self.calendar = self.without_floor.calendar
        self.nominal_days = 30 if 28 <= rules.days <= 31 else rules.days

    def credit(self, diary: Sequence[Activity]) -> int:
        return audit_line(self.without_floor, _NOBODY, (), diary)[0].credit

    def is_legal(self, diary: Sequence[Activity]) -> bool:
        return not audit_line(self.without_floor, _NOBODY, (), diary)[1]

    def crew_size(self, credit: int) -> int:
        """Enough for 4,500 minutes a month each, or the nearest figure well inside the credit window."""
        least, most = self.rules.min_credit, self.rules.max_credit
        margin = min(_WINDOW_MARGIN, (most - least) // 2)
        each = min(max(_DAILY_CREDIT * self.nominal_days, least + margin), most - margin)
        return math.ceil(credit / max(each, 1))

    def carry_ins(self) -> list[Activity]:
        """As many as there are crew away on a pairing at a midnight in the middle third of the horizon."""
        calendar, days = self.calendar, self.rules.days
        midnights = range(days // 3, 2 * days // 3 + 1)
        away = minutes = 0
        for pairing in self.pairings:
            away += pairing.crew_needed * sum(day in midnights for day in calendar.days_touched(pairing)[1:])
            minutes += calendar.minute(pairing.end) - calendar.minute(pairing.start)
        credit = sum(pairing.credit for pairing in self.pairings)
        longest = min(minutes // len(self.pairings), days * 1440)
        lengths = [
            self.random.between(min(_SHORTEST_CARRY_IN, longest), longest)
            for _ in range(round(away / len(midnights)))
        ]
        drawn = (
            Activity(
                "",
                ActivityKind.CARRY_IN,
                self.midnight(0),
                calendar.moment(end),
                round(end * credit / minutes),
            )
            for end in lengths
        )
        return [carry_in for carry_in in drawn if self.is_legal([carry_in])]

    def with_vacations(self, carry_ins: Sequence[Activity], work_credit: int) -> list[list[Activity]]:
        """All diaries. A quarter of the members on vacation also have a carry-in."""
        lengths = self.random.shuffled(_VACATION_LENGTHS * self.vacations_of_each_length(work_credit))
        diaries = [[carry_in] for carry_in in carry_ins]
        shared = min(len(lengths) // 4, len(diaries))
        takers = diaries[:shared] + [[] for _ in lengths[shared:]]
        for diary, length in zip(takers, lengths, strict=True):
            self.add_vacation(diary, length)
        return diaries + [diary for diary in takers[shared:] if diary]

    def vacations_of_each_length(self, work_credit: int) -> int:
        """Vacations call for more crew, who in turn take vacations."""
        count, days = 0, sum(_VACATION_LENGTHS)
        daily_credit = min(self.rules.vacation_credit, self.rules.max_credit // max(_VACATION_LENGTHS))
        for _ in range(_SIZING_ROUNDS):
            crew = self.crew_size(work_credit + count * days * daily_credit)
            count = crew * _VACATION_DAYS_A_YEAR * self.nominal_days // (days * 12 * 30)
        return count

    def add_vacation(self, diary: list[Activity], length: int) -> None:
        """Anywhere in the horizon that the rules allow, if they allow any."""
        for first in self.random.shuffled(range(self.rules.days - length + 1)):
            vacation = Activity(
                "", ActivityKind.VACATION, self.midnight(first), self.midnight(first + length)
            )
            if self.is_legal([*diary, vacation]):
                diary.append(vacation)
                return

    def midnight(self, day: int) -> datetime:
        return datetime.combine(self.calendar.date(day), time())
