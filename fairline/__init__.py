"""Fair monthly rosters for airline crew.

instance = fairline.load("examples/month")
result = fairline.solve(instance, time_limit=60)
fairline.save(instance, result, "out")
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fairline.api import carry_over, load, load_published, load_roster, save, solve
    from fairline.files.errors import InputError, InputWarning
    from fairline_model.audit import Audit, audit
    from fairline_model.awards import Award, Bidding, BidFigures, BidOutcome
    from fairline_model.changes import Change, ChangeKind
    from fairline_model.instance import Instance, InvalidInstance
    from fairline_model.inversions import Inversion, inversions
    from fairline_model.line import Approach, Line, Violation
    from fairline_model.options import Method, Objective
    from fairline_model.progress import Progress, Stage
    from fairline_model.reason import Reason
    from fairline_model.reasons import impossibilities
    from fairline_model.records import (
        Activity,
        ActivityKind,
        Balance,
        BaseRules,
        Bid,
        BidPolicy,
        CrewGroup,
        LedgerEntry,
        Leg,
        Limit,
        Member,
        Pairing,
        PastDuty,
        Pin,
        Regulation,
        Rules,
        Wish,
    )
    from fairline_model.result import Result, Status, StopReason
    from fairline_model.roster import Assignment

__all__ = [
    "Activity",
    "ActivityKind",
    "Approach",
    "Assignment",
    "Audit",
    "Award",
    "Balance",
    "BaseRules",
    "Bid",
    "BidFigures",
    "BidOutcome",
    "BidPolicy",
    "Bidding",
    "Change",
    "ChangeKind",
    "CrewGroup",
    "InputError",
    "InputWarning",
    "Instance",
    "InvalidInstance",
    "Inversion",
    "LedgerEntry",
    "Leg",
    "Limit",
    "Line",
    "Member",
    "Method",
    "Objective",
    "Pairing",
    "PastDuty",
    "Pin",
    "Progress",
    "Reason",
    "Regulation",
    "Result",
    "Rules",
    "Stage",
    "Status",
    "StopReason",
    "Violation",
    "Wish",
    "audit",
    "carry_over",
    "impossibilities",
    "inversions",
    "load",
    "load_published",
    "load_roster",
    "save",
    "solve",
]

_HOMES = (
    "fairline_model.audit",
    "fairline_model.awards",
    "fairline_model.changes",
    "fairline_model.instance",
    "fairline_model.inversions",
    "fairline_model.line",
    "fairline_model.options",
    "fairline_model.progress",
    "fairline_model.reason",
    "fairline_model.records",
    "fairline_model.result",
    "fairline_model.roster",
    "fairline.files.errors",
    "fairline.api",
    "fairline_model.reasons",  # Last, as it alone loads NumPy.
)


def __dir__() -> list[str]:
    return list(__all__)


if not TYPE_CHECKING:  # Or a type checker would accept any name.

    def __getattr__(name: str) -> object:
        """Names are imported on first use, or every command would wait for all of them."""
        for home in map(import_module, _HOMES if name in __all__ else ()):
            if hasattr(home, name):
                return globals().setdefault(name, getattr(home, name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
