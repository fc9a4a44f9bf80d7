"""A fortnight with legs, history and limits, under FAR 117."""

from dataclasses import replace
from datetime import date

from fairline_model.instance import Instance
from fairline_model.records import Leg, Limit, Member, Pairing, PastDuty, Regulation, Rules
from fairline_model.result import Result
from tests.report.months import march, result_of

# Ann's 6 hours on T1 and her 94 before the horizon make exactly the 100 that FAR 117 allows.
MONTH = Instance(
    Rules(date(2026, 3, 16), 14, min_credit=0, min_days_off=2, min_rest=480, regulation=Regulation.FAR117),
    [
        Pairing("T1", march(17, 6), march(18, 22), 400, amounts={"standby": 0.5}),
        Pairing("T2", march(20, 8), march(20, 16), 100, rest_after=1440, amounts={"standby": 1}),
    ],
    [Member("ann"), Member("bob"), Member("cy")],
    legs=[
        Leg("T1", "007", "BOS", "ORD", march(17, 7), march(17, 9), report=march(17, 6)),
        Leg("T1", "12", "ORD", "DEN", march(17, 10), march(17, 14), release=march(17, 16)),
        Leg("T1", "=13", "DEN", "BOS", march(18, 16), march(18, 21), True, march(18, 14), march(18, 22)),
    ],
    history=[
        PastDuty("ann", march(day, 6), march(day, 18), 600 if day > 1 else 240)
        for day in (1, 2, 3, 4, 5, 8, 9, 10, 11, 12)
    ],
    limits=[Limit("standby", 4, name="Agreement 4"), Limit("pairings", 2, crew="bob")],
)
SEATS = [("T1", "ann"), ("T2", "bob")]
OVER = replace(MONTH, history=[replace(MONTH.history[0], block=241), *MONTH.history[1:]])
SHORT = replace(MONTH, limits=[Limit("standby", least=0.75, name="Agreement 5")])


def legal() -> Result:
    return result_of(MONTH, SEATS)
