"""The bids' outcomes and each member's award, as the CSV files and the workbook share them."""

from collections.abc import Sequence

from fairline.files.csv_text import csv_text
from fairline.files.writers.sheets import DAY, NUMBER, PERCENT, Book, Heading, Value
from fairline.report.awards import policy_at
from fairline_model.instance import Instance
from fairline_model.records import BidPolicy
from fairline_model.result import Result

_OUTCOMES = [
    *(Heading("crew", 14), Heading("wish", 14), Heading("value", 16)),
    *(Heading("start", 12, DAY), Heading("end", 12, DAY)),
    *(Heading("points", 9, NUMBER), Heading("earned", 9, NUMBER)),
    *(Heading("kind", 14), Heading("reason", 120)),
]
_AWARD = [
    *(Heading(title, 13, NUMBER) for title in ("points", "best_points", "worst_points")),
    Heading("satisfaction", 13, PERCENT),
    Heading("best_line", 80),
]
_SENIORITY = [Heading("seniority", 10, NUMBER), Heading("ceiling", 10, NUMBER), Heading("proven", 9)]


def award_headings(instance: Instance, result: Result) -> list[Heading]:
    if not result.bids:
        return []
    by_seniority = any(policy_at(instance, base) == BidPolicy.SENIORITY for base in instance.bases)
    return [*_AWARD, *(_SENIORITY if by_seniority else ())]


def award_cells(instance: Instance, result: Result) -> list[Sequence[Value]]:
    """Under those headings, in the order of the crew."""
    if not result.bids:
        return [()] * len(instance.crew)
    width = len(award_headings(instance, result))
    return [
        (
            *(award.points, award.best_points, award.worst_points),
            None if award.satisfaction is None else round(award.satisfaction, 6),
            *(" ".join(award.best_line), member.seniority, award.ceiling),
            None if award.ceiling is None else "yes" if award.proven else "no",
        )[:width]
        for member, award in zip(instance.crew, result.bids.awards, strict=True)
    ]


def outcomes_text(instance: Instance, result: Result) -> str | None:
    rows = _outcomes(instance, result)
    return csv_text([heading.title for heading in _OUTCOMES], rows) if rows else None


def add_outcomes(book: Book, instance: Instance, result: Result) -> None:
    if rows := _outcomes(instance, result):
        book.long_sheets("bid_outcomes", _OUTCOMES, rows)


def _outcomes(instance: Instance, result: Result) -> list[Sequence[Value]]:
    return [
        (
            bid.crew,
            str(bid.wish),
            bid.value,
            bid.start,
            bid.end,
            bid.points,
            got.earned,
            str(got.kind),
            got.reason,
        )
        for bid, got in (zip(instance.bids, result.bids.outcomes, strict=True) if result.bids else ())
    ]
