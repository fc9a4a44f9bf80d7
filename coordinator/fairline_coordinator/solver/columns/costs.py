"""The cost of a line under each objective."""

from fairline_coordinator.solver.columns.levels import step_costs
from fairline_coordinator.solver.columns.objective import LineCosts, quadratic_costs
from fairline_model.options import Objective
from fairline_workers.problem.arrays import Problem


def line_costs(problem: Problem, objective: Objective | None, mean_days_off: float) -> LineCosts:
    if objective == Objective.STEP:
        return step_costs(problem, mean_days_off).with_changes(problem)
    return quadratic_costs(problem, mean_days_off, truncated=objective == Objective.TRUNCATED).with_changes(
        problem
    )
