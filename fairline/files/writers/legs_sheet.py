"""The workbook's sheet of legs: a row for each leg of each seat."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from fairline.files.writers.sheets import MOMENT, NUMBER, Book, Heading, Value
from fairline_model.instance import Instance
from fairline_model.roster import Roster

_HEADINGS = [
    Heading("pairing", 18),
    Heading("crew", 14),
    Heading("duty_period", 14, NUMBER),
    Heading("report", 17, MOMENT),
    Heading("flight", 9),
    Heading("from", 8),
    Heading("to", 7),
    Heading("start", 17, MOMENT),
    Heading("end", 17, MOMENT),
    Heading("release", 17, MOMENT),
    Heading("block", 9, NUMBER),
    Heading("deadhead", 12),
]


def add_legs(book: Book, instance: Instance, roster: Roster) -> None:
    if instance.legs:
        book.long_sheets("legs", _HEADINGS, list(_rows(instance, roster)))


def _rows(instance: Instance, roster: Roster) -> Iterator[Sequence[Value]]:
    """As in legs.csv, a duty period's first leg has its report and its last leg has its release."""
    for pairing, crew in roster:
        at_base = instance.at_base(instance.pairings_by_id[pairing].base)
        minute, local, moment = at_base.calendar.minute, at_base.calendar.local, at_base.calendar.moment
        for number, period in enumerate(at_base.duty_periods[pairing], start=1):
            for leg in period.legs:
                yield (
                    pairing,
                    crew,
                    number,
                    _wall_clock(moment(period.start)) if leg is period.legs[0] else None,
                    leg.flight,
                    leg.origin,
                    leg.destination,
                    local(leg.start),
                    local(leg.end),
                    _wall_clock(moment(period.end)) if leg is period.legs[-1] else None,
                    0 if leg.deadhead else minute(leg.end) - minute(leg.start),
                    "yes" if leg.deadhead else None,
                )


def _wall_clock(moment: datetime) -> datetime:
    return moment.replace(tzinfo=None) if moment.tzinfo else moment
