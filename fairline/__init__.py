"""Fair monthly rosters for airline crew.

instance = fairline.load("examples/month")
result = fairline.solve(instance, time_limit=60)
fairline.save(instance, result, "out")
"""

from fairline.api import load, load_roster, save, solve
from fairline.files.errors import InputError, InputWarning
from fairline_model.audit import Audit, audit
from fairline_model.instance import Instance, InvalidInstance
from fairline_model.options import Method, Objective
from fairline_model.progress import Progress, Stage
from fairline_model.records import Activity, ActivityKind, Member, Pairing, Pin, Rules
from fairline_model.result import Result, Status, StopReason
from fairline_model.roster import Assignment

__all__ = [
    "Activity",
    "ActivityKind",
    "Assignment",
    "Audit",
    "InputError",
    "InputWarning",
    "Instance",
    "InvalidInstance",
    "Member",
    "Method",
    "Objective",
    "Pairing",
    "Pin",
    "Progress",
    "Result",
    "Rules",
    "Stage",
    "Status",
    "StopReason",
    "audit",
    "load",
    "load_roster",
    "save",
    "solve",
]
