"""A roster as a workbook that a planner can publish."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from fairline.files.fingerprint import PROPERTY, fingerprint
from fairline.files.writers.bid_tables import add_outcomes, award_cells, award_headings
from fairline.files.writers.calendar_sheet import add_calendar
from fairline.files.writers.legs_sheet import add_legs
from fairline.files.writers.limits_sheet import add_limits
from fairline.files.writers.lines_table import member_cells, member_columns
from fairline.files.writers.measure_columns import measure_columns
from fairline.files.writers.sheets import DURATION, MOMENT, NUMBER, TEXT, Book, Heading, Value
from fairline.report.groups import lacking_ranks
from fairline.report.phrases import unlisted_text
from fairline_model.changes import Change
from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.result import Result

Rows = Iterator[Sequence[Value]]

_MINUTES_A_DAY = 1440
_CREW = [Heading("crew"), Heading("name", 20)]
_TIMES = [Heading("start", 17, MOMENT), Heading("end", 17, MOMENT)]
_TRIP = [Heading("base", 8), *_TIMES, Heading("credit", 8, NUMBER)]


def roster_workbook(instance: Instance, result: Result) -> bytes:
    """The sheets lines, assignments and month, then legs, limits, any others that have rows, and ledger."""
    names = {member.id: member.name for member in instance.crew}
    trips: dict[str, Sequence[Value]] = {}
    for trip in instance.pairings:
        local = instance.at_base(trip.base).calendar.local
        trips[trip.id] = trip.base, local(trip.start), local(trip.end), trip.credit
    lines = result.audit.lines if result.audit else ()
    book, measures = Book(), measure_columns(instance)
    totals = [
        Heading("credit", 8, NUMBER),
        Heading("credit_hours", 12, DURATION),
        Heading("days_off", 9, NUMBER),
        *(Heading(title, max(8, min(len(title) + 2, 30)), NUMBER) for title in measures.values()),
    ]
    further = member_columns(instance)
    headings = [*_CREW, Heading("base", 8), *totals, Heading("pairings", 80)]
    headings += [Heading(title, len(title) + 3, TEXT if title == "rank" else NUMBER) for title in further]
    cells = zip(_lines(lines, names, list(measures), further), award_cells(instance, result), strict=False)
    headings += award_headings(instance, result)
    book.fill(book.sheet("lines", headings), headings, [(*own, *got) for own, got in cells])
    rank = [Heading("rank", 8)] if instance.ranked_bases else []
    headings = [Heading("pairing"), *_CREW, *_TRIP, *rank]
    book.long_sheets("assignments", headings, list(_assignments(instance, result, trips)))
    add_calendar(book, instance, lines)
    add_legs(book, instance, result.roster)
    add_limits(book, lines, names)
    add_outcomes(book, instance, result)
    if uncovered := list(_uncovered(instance, result, trips)):
        why = [Heading("open_seats", 11, NUMBER), Heading("why", 80), Heading("remedy", 60)]
        book.sheet("uncovered", [Heading("pairing"), *_TRIP, *why, *rank], uncovered)
    if result.changes:
        headings = [*map(Heading, ("pairing", "change", "was", "now")), *_TRIP]
        book.sheet("changes", headings, _changes(result.changes, trips))
    if result.audit:
        broken = [found for found in result.audit.violations if found.rule != "uncovered"]
        for noun, found, unlisted in (
            ("violation", broken, result.audit.unlisted_violations),
            ("warning", result.audit.warnings, result.audit.unlisted_warnings),
        ):
            if found:
                rows = [(each.crew, each.rule, each.message) for each in found]
                rows += [(None, "unlisted", unlisted_text(unlisted, noun))] if unlisted else []
                book.sheet(f"{noun}s", [Heading("crew"), Heading("rule", 22), Heading("message", 120)], rows)
        headings = [Heading("crew"), Heading("measure", 16), Heading("ahead", 12, NUMBER)]
        book.long_sheets(
            "ledger", headings, [(row.crew, row.measure, row.ahead) for row in result.audit.ledger]
        )
    book.set_property(PROPERTY, fingerprint(result.roster))
    return book.content()


def _assignments(instance: Instance, result: Result, trips: Mapping[str, Sequence[Value]]) -> Rows:
    lacking = lacking_ranks(instance, result.audit)
    for pairing, crew in result.roster:
        member = instance.members[crew] if crew else None
        row = pairing, crew, member.name if member else None, *trips[pairing]
        if not instance.ranked_bases:
            yield row
        elif member:
            yield *row, instance.group_of(member).rank
        else:
            yield *row, lacking[pairing].pop(0) if lacking.get(pairing) else None


def _lines(
    lines: Sequence[Line], names: Mapping[str, str], measures: Sequence[str], further: list[str]
) -> Rows:
    for line in lines:
        totals = (
            line.credit,
            line.credit / _MINUTES_A_DAY,
            line.days_off,
            *(line.measures.get(name) for name in measures),
        )
        yield (
            line.crew,
            names[line.crew],
            line.base,
            *totals,
            " ".join(line.pairings),
            *member_cells(line, further),
        )


def _uncovered(instance: Instance, result: Result, trips: Mapping[str, Sequence[Value]]) -> Rows:
    obstacles, lacking = defaultdict(list), lacking_ranks(instance, result.audit)
    for obstacle in result.obstacles:
        obstacles[obstacle.pairing].append(obstacle)
    for pairing, seats in Counter(pairing for pairing, crew in result.roster if not crew).items():
        why = " ".join(obstacle.message for obstacle in obstacles[pairing])
        remedy = " ".join(obstacle.remedy for obstacle in obstacles[pairing]).strip()
        yield (
            pairing,
            *trips[pairing],
            seats,
            why,
            remedy,
            *([" ".join(lacking[pairing])] if pairing in lacking else []),
        )


def _changes(changes: Sequence[Change], trips: Mapping[str, Sequence[Value]]) -> Rows:
    for change in changes:
        yield change.pairing, str(change.kind), change.was, change.now, *trips.get(change.pairing, ())
