"""The contract's rules, counted minute by minute on arrays. It shares only the records with the audit."""

from collections import Counter
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta
from fractions import Fraction
from functools import lru_cache
from itertools import groupby, pairwise

import numpy as np

from fairline_model.records import Limit, Pin
from fairline_model.time_zones import time_zone

HOUR, DAY = 60, 1440
BEFORE, AFTER = 75, 90  # Days of the arrays on each side of the horizon's start.
LAW = {
    None: [],
    "far117": [Limit("block", 6000, "672h"), Limit("fdp", 3600, "168h"), Limit("fdp", 11400, "672h")],
    "easa": [
        Limit("duty", 3600, "7d"),
        Limit("duty", 6600, "14d"),
        Limit("duty", 11400, "28d"),
        Limit("block", 6000, "28d"),
    ],
}


@lru_cache(maxsize=4)
def wall_clock(start, zone):
    """The instant of minute 0, and each minute's day of the horizon and time of day."""
    origin = datetime.combine(start, time(), UTC) - timedelta(BEFORE)
    halves = ((origin + timedelta(minutes=minute)) for minute in range(0, (BEFORE + AFTER) * DAY, 30))
    offsets = np.repeat([each.astimezone(zone).utcoffset() // timedelta(minutes=1) for each in halves], 30)
    return origin, *np.divmod(np.arange(len(offsets)) + offsets - BEFORE * DAY, DAY)


def runs(flags):
    """The start and end of each run of true flags."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2).tolist()


class Oracle:
    """`broken` names the rules that the line breaks. `amounts` has each limit's rule and worst amount."""

    def __init__(self, month, member, pairings, activities):
        own = next((vars(row) for row in month.base_rules if row.base == member.base), {})
        given = {name: value for name, value in own.items() if name != "base" and value is not None}
        self.month, self.rules, self.member = month, replace(month.rules, **given), member
        self.pairings, self.activities = list(pairings), list(activities)
        self.zone = time_zone(self.rules.timezone or "UTC")
        self.origin, self.day, self.clock = wall_clock(self.rules.start, self.zone)
        self.history = [row for row in month.history if row.crew == member.id]
        self.broken, self.amounts = set(), Counter()
        self.work = self.pairings + self.of_kind("carry_in", "duty")
        self.worked = self.days(self.work)
        self.mark_minutes()
        self.check_spacing()
        self.check_days_and_credit()
        if self.away:
            free = [each for each in self.pairings if Pin(each.id, member.id) not in month.pins]
            self.flag("away", any(self.days([each]).isdisjoint(range(self.rules.days)) for each in free))
            return
        for limit in (*LAW[self.rules.regulation], *month.limits):
            if limit.crew in ("", member.id, *member.qualifications):
                self.check_limit(limit)
        if self.rules.regulation == "far117":
            self.check_weekly_rest()
        if self.rules.regulation == "easa" and self.pairings:
            self.check_recovery()

    def minute(self, moment):
        instant = moment if moment.tzinfo else moment.replace(tzinfo=self.zone)
        return int(instant.timestamp() - self.origin.timestamp()) // 60

    def span(self, row):
        return slice(self.minute(row.start), self.minute(row.end))

    def of_kind(self, *kinds):
        return [activity for activity in self.activities if activity.kind in kinds]

    def days(self, tasks):
        return {day for task in tasks for day in np.unique(self.day[self.span(task)]).tolist()}

    def blank(self):
        return {measure: np.zeros(len(self.day), bool) for measure in ("duty", "fdp", "block")}

    def periods(self, pairing):
        """The report, release and flown legs of each duty period."""
        whole, rules = self.span(pairing), self.rules
        legs = sorted((leg for leg in self.month.legs if leg.pairing == pairing.id), key=self.span)
        reports = [self.minute(leg.report) for leg in legs if leg.report]
        releases = [self.minute(leg.release) for leg in legs if leg.release]
        if not reports:
            reports.append(whole.start)
            for landed, leaving in pairwise(map(self.span, legs)):
                if leaving.start - landed.stop >= rules.min_layover:
                    releases.append(min(landed.stop + rules.debriefing, leaving.start))
                    reports.append(max(leaving.start - rules.briefing, releases[-1]))
            releases.append(whole.stop)
        flown = [self.span(leg) for leg in legs if not leg.deadhead]
        return [
            (report, release, [leg for leg in flown if report <= leg.start < release])
            for report, release in zip(reports, releases, strict=True)
        ]

    def rows_of(self, carry_in):
        whole, rows = self.span(carry_in), [(self.span(row), row.block) for row in self.history]
        inside = [row for row in rows if whole.start <= row[0].start and row[0].stop <= whole.stop]
        return sorted(inside) or [(whole, carry_in.credit)]

    def mark_minutes(self):
        self.flown_periods = [period for pairing in self.pairings for period in self.periods(pairing)]
        self.flown = self.blank()
        for report, release, legs in self.flown_periods:
            self.flown["duty"][report:release] = True
            for leg in legs:
                self.flown["fdp"][report : leg.stop] = self.flown["block"][leg] = True
        self.held = {measure: minutes.copy() for measure, minutes in self.flown.items()}
        rows = [(self.span(row), row.block) for row in self.history]
        for span, block in rows + [row for task in self.of_kind("carry_in") for row in self.rows_of(task)]:
            self.held["duty"][span] = self.held["fdp"][span] = True
            self.held["block"][span][::-1][:block] = True
        for duty in self.of_kind("duty"):
            self.held["duty"][self.span(duty)] = True

    def rest(self, task):
        rests, regulation = [self.rules.min_rest], self.rules.regulation
        if task in self.pairings:
            report, release, _ = self.periods(task)[-1]
            rests.append(task.rest_after)
        elif task.kind == "carry_in":
            last, _ = self.rows_of(task)[-1]
            report, release = last.start, last.stop
        else:
            regulation = None
        if regulation:
            rests += [10 * HOUR] if regulation == "far117" else [12 * HOUR, release - report]
        return max(rests)

    def check_spacing(self):
        load = np.zeros(len(self.day), np.int8)
        for task in self.pairings + self.activities + self.history:
            load[self.span(task)] += 1
        self.flag("overlap", any(load[self.span(each)].max() > 1 for each in self.pairings))
        for task in self.work:
            end = self.minute(task.end)
            later = self.work + self.of_kind("vacation") if task in self.pairings else self.pairings
            self.flag("min_rest", any(0 <= self.minute(each.start) - end < self.rest(task) for each in later))

    def check_days_and_credit(self):
        rules, horizon = self.rules, set(range(self.rules.days))
        absent = self.days(self.of_kind("absent")) & horizon
        vacation = self.days(self.of_kind("vacation")) & horizon - absent
        self.away = absent | vacation == horizon
        periods = runs(np.isin(np.arange(rules.days), list(vacation)))
        self.days_off = len(horizon - self.worked - vacation - absent)
        self.days_off += sum((end - start + 2) // 3 for start, end in periods)
        fte, left = Fraction(str(self.member.fte)), 1 - Fraction(len(absent), rules.days)
        paid = rules.vacation_credit * len(vacation) * (fte if rules.vacation_credit_by_fte else 1)
        self.credit = sum(task.credit for task in self.work) + int(paid + Fraction(1, 2))
        added = self.worked - self.days(self.of_kind("carry_in", "duty"))
        if not self.away:
            earns = any(each.credit for each in self.pairings)
            self.flag("min_credit", self.credit < rules.min_credit * fte * left)
            self.flag("max_credit", earns and self.credit > rules.max_credit * fte * left)
            costs = added & horizon - vacation - absent
            self.flag("min_days_off", costs and self.days_off < int(rules.min_days_off * left))
        self.flag("qualification", any(each.requires - self.member.qualifications for each in self.pairings))
        self.flag("rank", any(each.ranks and self.member.rank not in each.ranks for each in self.pairings))
        flown = self.days(self.pairings)
        for works, run in groupby(range(-BEFORE, AFTER), self.worked.__contains__):
            days = list(run)
            if works:
                self.flag(
                    "max_consecutive_days", added & set(days) and len(days) > rules.max_consecutive_days
                )
            elif {days[0] - 1, days[-1] + 1} & flown:
                self.flag("min_days_off_together", len(days) < rules.min_days_off_together)

    def flag(self, rule, is_broken):
        if is_broken:
            self.broken.add(rule)

    def note(self, rule, amount, is_broken):
        self.amounts[rule, float(amount)] += 1
        self.flag(rule, is_broken)

    def unflown(self):
        return Oracle(self.month, self.member, [], self.activities)

    def check_limit(self, limit):
        amount = self.fullest(limit.measure, limit.window) if limit.window else self.total(limit.measure)
        if amount is not None and limit.most is not None:
            adds = limit.window or (self.pairings and amount > self.unflown().total(limit.measure))
            self.note("limit", amount, adds and amount > Fraction(f"{limit.most:.6f}"))
        if limit.least is not None:
            self.note("limit_least", amount, amount < Fraction(f"{limit.least:.6f}"))

    def total(self, measure):
        dates = [self.rules.start + timedelta(day) for day in self.worked if 0 <= day < self.rules.days]
        clocks = [self.clock[report:release] for report, release, _ in self.flown_periods]
        totals = {
            "credit": self.credit,
            "block": sum(leg.stop - leg.start for *_, legs in self.flown_periods for leg in legs),
            "duty": sum(map(len, clocks)),
            "fdp": sum(legs[-1].stop - report for report, _, legs in self.flown_periods if legs),
            "away": sum(len(self.day[self.span(pairing)]) for pairing in self.pairings),
            "pairings": len(self.pairings),
            "nights": sum(bool(((clock >= 2 * HOUR) & (clock < 5 * HOUR)).any()) for clock in clocks),
            "days": len(dates),
            "weekend_days": sum(date.isoweekday() in (6, 7) for date in dates),
            "holidays": len(set(dates) & set(self.rules.holidays)),
        }
        return totals.get(measure, sum(Fraction(str(each.amounts.get(measure, 0))) for each in self.pairings))

    def fullest(self, measure, window):
        length = int(window[:-1])
        if measure == "days":
            added = self.worked - self.days(self.of_kind("carry_in", "duty"))
            series = [np.isin(np.arange(-BEFORE, AFTER), list(days)) for days in (self.worked, added)]
        elif window.endswith("d"):
            series = [
                np.bincount(self.day[each[measure]] + BEFORE, minlength=BEFORE + AFTER)
                for each in (self.held, self.flown)
            ]
        else:
            series, length = [self.held[measure], self.flown[measure]], length * HOUR
        held, flown = (
            total[length:] - total[:-length] for total in (each.cumsum(dtype=np.int32) for each in series)
        )
        return int(held[flown > 0].max()) if flown.any() else None

    def check_weekly_rest(self):
        weeks = [
            ~self.held["duty"][report - 168 * HOUR : report] for report, _, legs in self.flown_periods if legs
        ]
        if weeks:
            least = min(max((end - start for start, end in runs(week)), default=0) for week in weeks)
            self.note("weekly_rest", least, least < 30 * HOUR)

    def check_recovery(self):
        unrecovered = np.ones(len(self.day), bool)
        for start, end in runs(~self.held["duty"]):
            clock, day = self.clock[start:end], self.day[start:end]
            night_of = (day + BEFORE + 1 + (clock >= 22 * HOUR))[(clock >= 22 * HOUR) | (clock < 8 * HOUR)]
            if end - start >= 36 * HOUR and (np.bincount(night_of) >= 8 * HOUR).sum() >= 2:
                unrecovered[start:end] = False
        longest = max(end - start for start, end in runs(unrecovered) if self.flown["duty"][start:end].any())
        self.note("recovery_rest", longest, longest > 168 * HOUR)
        if self.rules.days >= 28:
            times = self.double_days()
            self.note("double_days_free", times, times < min(2, self.unflown().double_days()))

    def double_days(self):
        on_duty = set(np.unique(self.day[self.held["duty"]]).tolist())
        return "".join("x" if day in on_duty else "." for day in range(self.rules.days)).count("..")
