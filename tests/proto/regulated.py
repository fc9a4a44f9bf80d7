"""A week with a row in every table, and a value in every field that the first release lacked."""

from datetime import date

from fairline import Instance, Leg, Limit, Member, Pairing, PastDuty, Regulation, Rules
from tests.model.months import at

REGULATED = Instance(
    Rules(
        date(2000, 1, 1),
        7,
        min_credit=0,
        min_days_off=2,
        timezone="America/Montreal",
        regulation=Regulation.FAR117,
        min_days_off_together=2,
        holidays=(date(2000, 1, 6), date(2000, 1, 1)),
        min_layover=500,
        briefing=0,
        debriefing=0,
    ),
    [
        Pairing("T1", at(2, 8), at(2, 16), 300, rest_after=900, amounts={"standby": 0.5, "spare": 0}),
        Pairing("T2", at(5, 8), at(5, 16), 300),
    ],
    [Member("ann", qualifications=frozenset({"new"})), Member("bob")],
    legs=[
        Leg("T1", "F1", "YUL", "BOS", at(2, 9), at(2, 11), report=at(2, 8)),
        Leg("T1", "F2", "BOS", "YUL", at(2, 13), at(2, 15), deadhead=True, release=at(2, 16)),
        Leg("T2", "F1", "YUL", "YUL", at(5, 9), at(5, 15)),
    ],
    history=[PastDuty("ann", at(1, 1), at(1, 5), 120)],
    limits=[Limit("block", 400, "168h", name="gently"), Limit("standby", 1, least=0, crew="new")],
)
