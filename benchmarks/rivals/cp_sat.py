"""Runs CP-SAT. Reads a problem as JSON on stdin, and writes each roster's time, objective and seats' owners.

With no `seconds` it does not search, and writes the hint's objective if the model allows that roster.
"""

import json
import sys
from typing import Any

from cp_sat_model import Model
from ortools.sat.python import cp_model


class History(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, flies: list[dict[int, Any]], seats: int) -> None:
        super().__init__()
        self._flies, self._seats = flies, seats
        self.responses: list[tuple[float, Any]] = []

    def on_solution_callback(self) -> None:
        """Leaves the reading for later, as the search waits meanwhile."""
        self.responses.append((self.wall_time, self.response_proto))

    def owners(self, values: list[int]) -> list[int]:
        owner = {
            s: m for m, flies in enumerate(self._flies) for s, flown in flies.items() if values[flown.index]
        }
        return [owner[seat] for seat in range(self._seats)]


def completed(built: Model, owner: list[int]) -> Any:
    """The response with every variable's value for that roster, or None if the model forbids it."""
    if any(seat not in built.flies[member] for seat, member in enumerate(owner)):
        return None
    for member, flies in enumerate(built.flies):
        built.model.proto.solution_hint.vars.extend([flown.index for flown in flies.values()])
        built.model.proto.solution_hint.values.extend([int(owner[seat] == member) for seat in flies])
    solver = cp_model.CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value = True
    solver.parameters.num_workers = 1
    status = solver.solve(built.model)
    built.model.clear_hints()
    return solver.response_proto if status == cp_model.OPTIMAL else None


def rosters(problem: dict[str, Any]) -> list[tuple[float, float, list[int]]]:
    built, solver = Model(problem, problem["exact"]), cp_model.CpSolver()
    hint = completed(built, problem["hint"]) if problem["hint"] else None
    if not problem["seconds"]:
        return [(0, hint.objective_value, problem["hint"])] if hint else []
    if problem["hint"]:
        if not hint:
            sys.exit("the CP-SAT model forbids the roster that it was given as a hint")
        # Only a hint for every variable is sure to become the first solution.
        built.model.proto.solution_hint.vars.extend(range(len(hint.solution)))
        built.model.proto.solution_hint.values.extend(list(hint.solution))
    solver.parameters.max_time_in_seconds = problem["seconds"]
    for name, value in problem["parameters"].items():
        setattr(solver.parameters, name, value)
    history = History(built.flies, len(problem["credit"]))
    if solver.solve(built.model, history) == cp_model.MODEL_INVALID:
        sys.exit(f"CP-SAT refuses the model or its parameters: {solver.solution_info()}")
    return [(at, each.objective_value, history.owners(list(each.solution))) for at, each in history.responses]


if __name__ == "__main__":
    json.dump(rosters(json.load(sys.stdin)), sys.stdout)
