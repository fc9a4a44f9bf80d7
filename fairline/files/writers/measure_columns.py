"""The columns that lines.csv and the workbook give to measures."""

from fairline_model.instance import Instance

# Ours in either table, whether or not this month has them, so that a measure's column never moves.
_RESERVED = (
    *("crew", "name", "base", "credit", "credit_hours", "days_off", "pairings"),
    *("rank", "absent_days", "all_month_away"),
    *("points", "best_points", "worst_points", "satisfaction", "best_line"),
    *("seniority", "ceiling", "proven"),
)


def measure_columns(instance: Instance) -> dict[str, str]:
    """Each measure's heading: its name, with `total_` in front if that is taken. Credit has its own."""
    measures = [measure for measure in instance.measures if measure != "credit"]
    taken = {*_RESERVED, *map(str.casefold, measures)}
    columns = {}
    for measure in measures:
        heading = measure
        if measure.casefold() in _RESERVED:
            while heading.casefold() in taken:
                heading = f"total_{heading}"
            taken.add(heading.casefold())
        columns[measure] = heading
    return columns
