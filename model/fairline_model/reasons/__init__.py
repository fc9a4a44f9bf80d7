"""Why a month cannot be rostered, in a planner's words."""

from fairline_model.reasons.open_time import obstacles
from fairline_model.reasons.proofs import OWN_TASKS, impossibilities

__all__ = ["OWN_TASKS", "impossibilities", "obstacles"]
