"""The master of a small month with every legal line in it, from the audit alone."""

import highspy
import numpy as np

from fairline_coordinator.solver.columns.column import Column
from tests.workers.seat_lines import SeatMonth


def every_column(month: SeatMonth) -> list[Column]:
    members = {crew_class: member for member, crew_class in enumerate(month.problem.member_class.tolist())}
    return [
        Column(crew_class, seats, audited.credit, audited.days_off)
        for crew_class, member in members.items()
        for seats, audited in month.sound_lines(member)
        if not audited.broken
    ]


def full_lp_value(month: SeatMonth, costs) -> float | None:
    """None where even the relaxation has no solution."""
    sides = np.array([*month.problem.classes.size, *[1] * month.seats], np.float64)
    highs, classes = highspy.Highs(), len(month.problem.classes.size)
    highs.setOptionValue("output_flag", False)
    for side in sides:
        highs.addRow(side, side, 0, np.zeros(0, np.int32), np.zeros(0))
    for column in every_column(month):
        rows = np.array([column.crew_class, *(classes + seat for seat in column.seats)], np.int32)
        highs.addCol(costs.cost(column), 0, highspy.kHighsInf, len(rows), rows, np.ones(len(rows)))
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None
