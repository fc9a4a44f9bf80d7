"""Who takes part in a later round of a very large base.

Annealing thousands of lines afresh always leaves a few new ones stuck. So once most lines are good, a round
takes only the costliest, among enough others to trade with.
"""

import numpy as np

from fairline_coordinator.solver.annealing.hard_members import stuck_members
from fairline_coordinator.solver.parameters.annealing import AnnealingParameters
from fairline_workers.problem.arrays import Ints
from fairline_workers.problem.tally import Tally


def participants_around_costliest(
    roster: Tally, random: np.random.Generator, tuning: AnnealingParameters
) -> Ints:
    crew = len(roster.line_cost)
    size = max(
        tuning.fewest_participants, tuning.participants_per_costly * int(stuck_members(roster, tuning).sum())
    )
    if 2 * size > crew or not roster.legal:
        return np.arange(crew)
    worst_first, costly = np.argsort(-roster.line_cost, kind="stable"), size // tuning.participants_per_costly
    others = random.choice(worst_first[costly:], size - costly, replace=False)
    return np.sort(np.concatenate([worst_first[:costly], others]))
