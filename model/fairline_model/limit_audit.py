"""How near a line comes to each limit, the regulator's or the planner's, and which it breaks."""

from collections.abc import Iterator, Mapping, Sequence

from fairline_model import regulations as law
from fairline_model.line import Approach, Finding, Violation
from fairline_model.listing import MOST_TASKS
from fairline_model.measure_names import DECIMALS, unit_of
from fairline_model.measures import line_amount
from fairline_model.records import Limit, Regulation
from fairline_model.rest_audit import (
    count_double_days,
    double_days_free,
    longest_without_recovery,
    shortest_weekly_rest,
)
from fairline_model.stopping import check_stop
from fairline_model.timeline import Timeline
from fairline_model.window_audit import Stretch, fullest_window
from fairline_model.windows import parse_window

_Fullest = dict[str, Stretch | None]  # By title, as several limits may share a window.


def audit_limits(
    timeline: Timeline, limits: Sequence[Limit], totals: Mapping[str, float], own_credit: int
) -> tuple[list[Approach], list[Finding]]:
    """`own_credit` is that of the activities."""
    fullest: _Fullest = {}
    approaches = [each for limit in limits for each in _limit_approaches(timeline, limit, totals, fullest)]
    approaches += _rest_approaches(timeline)
    if not (broken := [each for each in approaches if each.room < 0]):
        return approaches, []
    own = Timeline(timeline.instance, timeline.crew, (), timeline.activities)
    flown = tuple(pairing.id for pairing in timeline.pairings[:MOST_TASKS])

    def by_activities(approach: Approach) -> bool:
        if approach.rule == "double_days_free":
            return approach.amount == count_double_days(own)
        if approach.start or approach.at_least or not timeline.activities:
            return False
        return approach.amount <= line_amount(own, approach.title, own_credit) > 0

    return approaches, [Finding(_violation(timeline, each, flown), by_activities(each)) for each in broken]


def _limit_approaches(
    timeline: Timeline, limit: Limit, totals: Mapping[str, float], fullest: _Fullest
) -> Iterator[Approach]:
    measure, unit = limit.measure, unit_of(limit.measure)
    if limit.most is not None and limit.window:
        title, most = f"{measure} in {limit.window}", round(limit.most, DECIMALS)
        if title not in fullest:
            check_stop()
            fullest[title] = fullest_window(timeline, measure, parse_window(limit.window))
        yield from _approach(timeline, fullest[title], "limit", title, limit.name, unit, most)
    elif limit.most is not None:
        yield Approach("limit", measure, limit.name, unit, totals[measure], round(limit.most, DECIMALS))
    if limit.least is not None:
        least = round(limit.least, DECIMALS)
        yield Approach("limit_least", measure, limit.name, unit, totals[measure], least, at_least=True)


def _rest_approaches(timeline: Timeline) -> Iterator[Approach]:
    if timeline.instance.rules.regulation == Regulation.FAR117:
        rest = ("weekly_rest", "longest rest in 168h", law.WEEKLY_REST_ARTICLE, "minutes", law.WEEKLY_REST)
        yield from _approach(timeline, shortest_weekly_rest(timeline), *rest, at_least=True)
    if timeline.instance.rules.regulation == Regulation.EASA:
        article = law.RECOVERY_ARTICLE
        rest = ("recovery_rest", "time between recovery rests", article, "minutes", law.RECOVERY_EVERY)
        yield from _approach(timeline, longest_without_recovery(timeline), *rest)
        rest = ("double_days_free", "times with two days free of duty", article, "", law.DOUBLE_DAYS_FREE)
        yield from _approach(timeline, double_days_free(timeline), *rest, at_least=True)


def _approach(
    timeline: Timeline,
    worst: Stretch | None,
    rule: str,
    title: str,
    article: str,
    unit: str,
    limit: float,
    at_least: bool = False,
) -> Iterator[Approach]:
    if worst:
        start, end = timeline.calendar.moment(worst.start), timeline.calendar.moment(worst.end)
        yield Approach(rule, title, article, unit, worst.amount, limit, at_least, start, end)


def figure(amount: float) -> str:
    return f"{amount:.{DECIMALS}f}".rstrip("0").rstrip(".")


def _violation(timeline: Timeline, approach: Approach, tasks: tuple[str, ...]) -> Violation:
    start, end, calendar = approach.start, approach.end, timeline.calendar
    when, where = None, ""
    if start and end:
        when, where = start.date(), f" from {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}"
        check_stop()
        # A week without rest ends as the pairing at fault reports.
        tasks = timeline.pairings_within(calendar.minute(start), calendar.minute(end) + approach.at_least)
    amount = f"{figure(approach.amount)} {approach.unit}".rstrip()
    message = (
        f"{timeline.crew}: {approach.title} is {amount}{where}; "
        f"the {'least' if approach.at_least else 'most'} is {figure(approach.limit)}"
    )
    message += f" ({approach.article})" if approach.article else ""
    figures = (approach.article, start, end, approach.amount, approach.limit)
    return Violation(approach.rule, timeline.crew, tasks[:MOST_TASKS], when, message, *figures)
