"""A compact CP-SAT model of one base. Reads a problem as JSON on stdin, and writes each seat's owner.

Squares are held from below by tangents, which suits CP-SAT better than products do, and the mean of days off
is a variable. The search is given a legal roster as a hint.
"""

import json
import sys
from typing import Any

from ortools.sat.python import cp_model

CREDIT_TANGENTS = (1, 4, 12, 30, 70, 150, 300, 600)
DAY_TANGENTS = (0, 1, 2, 4)


class Model:
    def __init__(self, problem: dict[str, Any]) -> None:
        self.problem, self.model = problem, cp_model.CpModel()
        self.mean_days_off = self._number(0, problem["days"], problem["mean_days_off"])
        self.flies: list[dict[int, Any]] = []
        self.model.minimize(sum(self._line(index, member) for index, member in enumerate(problem["members"])))
        for seat in range(len(problem["credit"])):
            self.model.add_exactly_one(flies[seat] for flies in self.flies if seat in flies)

    def _number(self, least: int, most: int, hint: int) -> Any:
        variable = self.model.new_int_var(least, most, "")
        self.model.add_hint(variable, hint)
        return variable

    def _line(self, index: int, member: dict[str, Any]) -> Any:
        """Adds the member's rules, and returns the line's cost."""
        problem, model, hint = self.problem, self.model, self.problem["hint"]
        flies = {seat: self._number(0, 1, int(hint[seat] == index)) for seat in member["eligible"]}
        self.flies.append(flies)
        for clique in problem["cliques"]:
            model.add_at_most_one(flies[seat] for seat in clique if seat in flies)
        worked: list[Any] = []
        for day, touching in enumerate(problem["seats_by_day"]):
            own = [seat for seat in touching if seat in flies]
            if day in member["fixed_days"] or not own:
                worked.append(int(day in member["fixed_days"]))
            else:
                worked.append(self._number(0, 1, int(any(hint[seat] == index for seat in own))))
                model.add_max_equality(worked[-1], [flies[seat] for seat in own])
        for first in range(len(worked) - problem["max_run"]):
            model.add(sum(worked[first : first + problem["max_run"] + 1]) <= problem["max_run"])
        credit = self._number(member["min_credit"], member["max_credit"], member["credit"])
        earned = cp_model.LinearExpr.weighted_sum(list(flies.values()), [problem["credit"][s] for s in flies])
        model.add(credit == member["fixed_credit"] + earned)
        days_off = self._number(problem["min_days_off"], problem["days"], member["days_off"])
        model.add(days_off == member["free_days"] - sum(worked[day] for day in problem["horizon"]))
        mean, mean_days_off = problem["mean_credit"], problem["mean_days_off"]
        credit_cost = self._square(credit - mean, member["credit"] - mean, CREDIT_TANGENTS)
        days_cost = self._square(
            days_off - self.mean_days_off, member["days_off"] - mean_days_off, DAY_TANGENTS
        )
        return credit_cost + problem["day_weight"] * days_cost

    def _square(self, gap: Any, hint: int, points: tuple[int, ...]) -> Any:
        """Chords from each point to the next whole number, so that the square is exact at both."""
        square = self._number(0, 10**7, max(0, *((2 * at + 1) * abs(hint) - at * (at + 1) for at in points)))
        for at in points:
            for sign in (1, -1):
                self.model.add(square >= sign * (2 * at + 1) * gap - at * (at + 1))
        return square


class History(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, flies: list[dict[int, Any]], seats: int) -> None:
        super().__init__()
        self._flies, self._seats = flies, seats
        self.solutions: list[tuple[float, Any]] = []

    def on_solution_callback(self) -> None:
        self.solutions.append((self.wall_time, list(self.response_proto.solution)))

    def owners(self, values: list[int]) -> list[int]:
        owner = {
            s: m for m, flies in enumerate(self._flies) for s, flown in flies.items() if values[flown.index]
        }
        return [owner[seat] for seat in range(self._seats)]


def main() -> None:
    problem = json.load(sys.stdin)
    built, solver = Model(problem), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = problem["seconds"]
    solver.parameters.num_workers = problem["workers"]
    # Presolve would take the whole time on the larger months, and can lose the hint.
    solver.parameters.cp_model_presolve = False
    solver.parameters.symmetry_level = solver.parameters.cp_model_probing_level = 0
    history = History(built.flies, len(problem["credit"]))
    solver.solve(built.model, history)
    json.dump([(seconds, history.owners(values)) for seconds, values in history.solutions], sys.stdout)


if __name__ == "__main__":
    main()
