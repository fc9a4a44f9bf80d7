"""A pairing's duty periods and legs: in words for its details, and as patterns for its bar."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from fairline.report.phrases import hours
from fairline.report.timeline import Span, Timeline
from fairline_model.duty_periods import DutyPeriod

_DASH = "\N{EN DASH}"
# Short, because a large month repeats them a hundred thousand times.
_CLEAR, _LAYOVER, _FLOWN, _DEADHEAD = "#0000", "#fff4", "#fff", "#000"


class Itinerary(NamedTuple):
    """`pattern` is CSS: the colour stops of the layovers and the legs along the bar."""

    details: Sequence[str] = ()
    route: str = ""
    pattern: str = ""


def itinerary(timeline: Timeline, span: Span, periods: Sequence[DutyPeriod]) -> Itinerary:
    if not periods or not periods[0].legs:
        return Itinerary()
    minute = timeline.calendar.minute
    legs = [
        (minute(leg.start), minute(leg.end), _DEADHEAD if leg.deadhead else _FLOWN)
        for period in periods
        for leg in period.legs
    ]
    pattern = f";--legs:{_stops(span, legs)}"
    if layovers := [(a.end, b.start, _LAYOVER) for a, b in pairwise(periods)]:
        pattern += f";--layovers:{_stops(span, layovers)}"
    return Itinerary(list(_details(timeline, periods)), _route(periods), pattern)


def _stops(span: Span, stretches: Iterable[tuple[int, int, str]]) -> str:
    first, scale = span.start, 100 / (span.end - span.start)
    return ",".join(
        f"{_CLEAR} 0 {(start - first) * scale:.1f}%,{colour} 0 {(end - first) * scale:.1f}%"
        for start, end, colour in stretches
    )


def _route(periods: Sequence[DutyPeriod]) -> str:
    return " / ".join(
        _DASH.join([period.legs[0].origin, *(leg.destination for leg in period.legs)]) for period in periods
    )


def _details(timeline: Timeline, periods: Sequence[DutyPeriod]) -> Iterator[str]:
    local = timeline.calendar.local
    for period, following in zip(periods, [*periods[1:], None], strict=True):
        block = sum(end - start for start, end in period.flights)
        yield f"Duty {timeline.stretch(period.start, period.end)}, block {hours(block)}"
        for leg in period.legs:
            start, end = local(leg.start), local(leg.end)
            yield (
                f"  {start.hour:02}:{start.minute:02}{_DASH}{end.hour:02}:{end.minute:02} "
                f"{leg.origin}{_DASH}{leg.destination} {leg.flight}{' deadhead' * leg.deadhead}"
            )
        if following:
            yield f"Layover of {hours(following.start - period.end)} in {period.legs[-1].destination}"
