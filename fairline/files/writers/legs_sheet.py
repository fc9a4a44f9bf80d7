"""The workbook's sheet of legs: a row for each leg of each seat."""

from collections.abc import Iterator, Sequence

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
    at_base = {pairing.id: instance.at_base(pairing.base) for pairing in instance.pairings}
    for pairing, crew in roster:
        calendar = at_base[pairing].calendar
        for number, period in enumerate(at_base[pairing].duty_periods[pairing], start=1):
            report, release = (calendar.moment(at).replace(tzinfo=None) for at in (period.start, period.end))
            for leg in period.legs:
                block = 0 if leg.deadhead else calendar.minute(leg.end) - calendar.minute(leg.start)
                yield (
                    *(pairing, crew, number, report if leg is period.legs[0] else None),
                    *(leg.flight, leg.origin, leg.destination),
                    *(calendar.local(leg.start), calendar.local(leg.end)),
                    *(release if leg is period.legs[-1] else None, block, "yes" if leg.deadhead else None),
                )
