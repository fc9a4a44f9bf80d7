"""A fortnight that uses every feature of the report, and results for it."""

from dataclasses import replace
from datetime import date, datetime

from fairline_model.audit import audit
from fairline_model.changes import Change, ChangeKind
from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.reason import Reason
from fairline_model.records import Activity, ActivityKind, Member, Pairing, Pin, Rules
from fairline_model.result import Milestone, Result, Status, StopReason
from fairline_model.roster import Assignment

HOSTILE = [
    "</script><script>document.title='run'</script>",
    '"><img src=x onerror="document.title=1">',
    "=SUM(A1)&amp;{{7*7}}<!--",
]


def march(day: int, hour: int = 0) -> datetime:
    return datetime(2026, 3, day, hour)


def april(day: int, hour: int = 0) -> datetime:
    return datetime(2026, 4, day, hour)


# The clocks go forward on 29 March. T5 ends a day past the horizon, and the carry-in starts a day before it.
FORTNIGHT = Instance(
    Rules(date(2026, 3, 23), 14, min_credit=600, min_days_off=2, timezone="Europe/Paris"),
    [
        Pairing("T1", march(24, 12), march(25, 18), 700, "CDG", crew_needed=2),
        Pairing("T2", march(28, 12), march(29, 12), 600, "CDG", requires=frozenset({"etops"})),
        Pairing("T3", march(25, 6), march(26), 650, "ORY"),
        Pairing("T10", march(25, 12), march(26, 12), 500, "CDG"),
        Pairing("T5", april(4, 6), april(6, 12), 900, "CDG"),
    ],
    [
        Member("ann", "CDG", "Ann Lefèvre", qualifications=frozenset({"etops"})),
        Member("bob", "CDG", fte=0.5),
        Member("cy", "CDG"),
        Member("dee", "ORY"),
    ],
    [
        Activity("ann", ActivityKind.CARRY_IN, march(22, 12), march(23, 12), 200),
        Activity("bob", ActivityKind.DAY_OFF, march(30), march(31)),
        Activity("cy", ActivityKind.DUTY, march(31, 8), march(31, 16), 240),
        Activity("dee", ActivityKind.VACATION, april(3), april(20)),
    ],
    [Pin("T2", "ann")],
)
LEGAL = [("T1", "ann"), ("T1", "bob"), ("T2", "ann"), ("T3", "dee"), ("T10", "cy"), ("T5", "cy")]
OVERLAPPING = [(pairing, "ann" if pairing == "T10" else crew) for pairing, crew in LEGAL]
TOO_FEW = Reason(kind="crew", message="Three pairings fly at once.", remedy="Add at least 1 more crew.")


def result_of(instance: Instance, seats: list[tuple[str, str | None]], **extras) -> Result:
    roster = [Assignment(*seat) for seat in seats]
    verdict = audit(instance, roster)
    status = Status.COMPLETE if verdict.legal else Status.PARTIAL
    return Result(
        status=status,
        stop_reason=StopReason.CONVERGED,
        roster=roster,
        audit=verdict,
        options=Options(),
        seconds=10,
        **extras,
    )


def complete() -> Result:
    history = (Milestone(1, 400, None), Milestone(5, 300, 100), Milestone(8, 200, 149.99))
    return result_of(FORTNIGHT, LEGAL, history=history, lower_bound=149.99, base_bounds={"CDG": 170.0})


def partial() -> Result:
    """Bob has lost his only pairing, which leaves a seat open and him under the floor."""
    return result_of(
        FORTNIGHT,
        [(pairing, None if crew == "bob" else crew) for pairing, crew in LEGAL],
        lower_bound=149.99,
        reasons=(TOO_FEW,),
        obstacles=(Reason(kind="busy", pairing="T1", message="All are flying.", remedy="Move T10."),),
        changes=(
            Change("T1", ChangeKind.OPENED, "bob", None),
            Change("T5", ChangeKind.MOVED, "bob", "cy"),
            Change("T9", ChangeKind.CANCELLED, "gone", None),
        ),
    )


def nothing() -> Result:
    empty = result_of(FORTNIGHT, [(pairing, None) for pairing, _ in LEGAL], reasons=(TOO_FEW,))
    return replace(empty, status=Status.NONE, stop_reason=StopReason.IMPOSSIBLE, audit=None)


def hostile() -> tuple[Instance, Result]:
    """Markup in every place where a user's text reaches the page."""
    tags = frozenset({"<u>"})
    instance = Instance(
        Rules(date(2026, 3, 23), 14),
        [Pairing(text, march(24), march(25), 60, text, 2, tags) for text in HOSTILE],
        [Member(text, text, text, qualifications=tags) for text in HOSTILE],
    )
    reasons = tuple(Reason(kind=text, message=text, remedy=text, pairing=text, crew=text) for text in HOSTILE)
    changes = tuple(Change(text, ChangeKind.MOVED, text, text) for text in HOSTILE)
    seats = [(text, text) for text in HOSTILE]
    return instance, result_of(instance, seats, reasons=reasons, obstacles=reasons, changes=changes)
