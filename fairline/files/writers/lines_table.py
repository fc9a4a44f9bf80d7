"""lines.csv, and the columns about a member that it shares with the workbook."""

from fairline.files.csv_text import csv_text, guard
from fairline.files.writers.bid_tables import award_cells, award_headings
from fairline.files.writers.measure_columns import measure_columns
from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.result import Result


def lines_text(instance: Instance, result: Result) -> str:
    lines = (
        zip(instance.crew, result.audit.lines, award_cells(instance, result), strict=True)
        if result.audit
        else ()
    )
    measures, further = measure_columns(instance), member_columns(instance)
    usual = ("crew", "name", "base", "credit", "days_off", "pairings")
    return csv_text(
        (
            *usual,
            *map(guard, measures.values()),
            *further,
            *(each.title for each in award_headings(instance, result)),
        ),
        (
            (
                *(line.crew, member.name, line.base, line.credit, line.days_off, " ".join(line.pairings)),
                *(line.measures.get(measure) for measure in measures),
                *member_cells(line, further),
                *award,
            )
            for member, line, award in lines
        ),
    )


def member_columns(instance: Instance) -> list[str]:
    """Only those that say something in this month. They come last, so that no other column moves."""
    present = [instance.presence_of(member) for member in instance.crew]
    needed = {
        "rank": bool(instance.ranked_bases),
        "absent_days": any(each.absent for each in present),
        "all_month_away": any(each.away for each in present),
    }
    return [column for column, is_needed in needed.items() if is_needed]


def member_cells(line: Line, columns: list[str]) -> list[str | int]:
    cells: dict[str, str | int] = {
        "rank": line.rank,
        "absent_days": line.absent_days,
        "all_month_away": "yes" if line.away else "",
    }
    return [cells[column] for column in columns]
