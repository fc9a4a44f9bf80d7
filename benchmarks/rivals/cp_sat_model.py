"""A compact CP-SAT model of one base, with a variable for each member and seat."""

from typing import Any

from cp_sat_far117 import Flies, add_weekly_rest, add_window, weighted
from ortools.sat.python import cp_model

CREDIT_TANGENTS = (1, 4, 12, 30, 70, 150, 300, 600)
DAY_TANGENTS = (0, 1, 2, 4)


class Model:
    """Seeks the least inequity or, with bids, the most points within a cap on inequity.

    With `exact`, the objective and the cap are the audit's. Otherwise squares are only held from below by
    tangents, and the mean of days off is whole. That is lighter, but will not do for a cap.
    """

    def __init__(self, problem: dict[str, Any], exact: bool) -> None:
        self.problem, self.model = problem, cp_model.CpModel()
        self.flies: list[Flies] = []
        credits, days_off, points = zip(*map(self._line, problem["members"]), strict=True)
        for seat in range(len(problem["credit"])):
            self.model.add_exactly_one(flies[seat] for flies in self.flies if seat in flies)
        if problem["max_inequity"] is None:
            self.model.minimize((self._unfairness if exact else self._rough_unfairness)(credits, days_off))
        else:
            most = int((len(credits) * problem["max_inequity"]) ** 2)
            self.model.add(self._unfairness(credits, days_off) <= most)
            self.model.maximize(sum(points))

    def _number(self, least: int, most: int, value: Any) -> Any:
        variable = self.model.new_int_var(least, most, "")
        self.model.add(variable == value)
        return variable

    def _line(self, member: dict[str, Any]) -> tuple[Any, Any, Any]:
        """Adds the member's rules, and returns the line's credit, days off and points."""
        problem, model = self.problem, self.model
        flies = {seat: model.new_bool_var("") for seat in member["eligible"]}
        self.flies.append(flies)
        for clique in problem["cliques"]:
            model.add_at_most_one(flies[seat] for seat in clique if seat in flies)
        worked: list[Any] = []
        for day, touching in enumerate(problem["seats_by_day"]):
            own = [flies[seat] for seat in touching if seat in flies]
            worked.append(1 if day in member["fixed_days"] else self._any(own))
        for first in range(len(worked) - problem["max_run"]):
            run = worked[first : first + problem["max_run"] + 1]
            if not all(isinstance(day, int) for day in run):  # Activities alone break no rule.
                model.add(sum(run) <= problem["max_run"])
        if law := problem["far117"]:
            slots = [{seat: flies[seat] for seat in slot if seat in flies} for slot in law["slots"]]
            for limit, room in zip(law["limits"], member["room"], strict=True):
                add_window(model, slots, limit, room)
            add_weekly_rest(model, slots, law["rest"], member["rest"])
        credit = member["fixed_credit"] + weighted(flies, problem["credit"])
        days_off = member["free_days"] - sum(worked[day] for day in problem["horizon"])
        return (
            self._number(member["min_credit"], member["max_credit"], credit),
            self._number(member["min_days_off"], member["free_days"], days_off),
            self._points(member, flies, worked),
        )

    def _any(self, flags: list[Any]) -> Any:
        if all(isinstance(flag, int) for flag in flags):
            return max(flags, default=0)
        if len(flags) == 1:
            return flags[0]
        found = self.model.new_bool_var("")
        self.model.add_max_equality(found, flags)
        return found

    def _points(self, member: dict[str, Any], flies: Flies, worked: list[Any]) -> Any:
        for_seats = sum(points * flies[seat] for seat, points in member["seat_points"] if seat in flies)
        return for_seats + sum(
            points * (1 - self._any([worked[day] for day in days])) for days, points in member["off_points"]
        )

    def _unfairness(self, credits: tuple[Any, ...], days_off: tuple[Any, ...]) -> Any:
        """The square of crew times inequity, which is whole. Each variance is taken about a whole number."""
        problem, crew = self.problem, len(credits)
        mean, usual = round(problem["total_credit"] / crew), problem["usual_days_off"]
        credit_squares = sum(self._square(credit, mean, CREDIT_TANGENTS) for credit in credits)
        day_squares = sum(self._square(days, usual, DAY_TANGENTS) for days in days_off)
        all_days = self._number(0, sum(member["free_days"] for member in problem["members"]), sum(days_off))
        day_variance = self.model.new_int_var(0, (crew * len(problem["horizon"])) ** 2, "")
        self.model.add(day_variance == crew * day_squares - self._square(all_days, crew * usual, ()))
        credit_variance = crew * credit_squares - (problem["total_credit"] - crew * mean) ** 2
        return credit_variance + problem["day_weight"] * day_variance

    def _rough_unfairness(self, credits: tuple[Any, ...], days_off: tuple[Any, ...]) -> Any:
        problem = self.problem
        mean = round(problem["total_credit"] / len(credits))
        mean_days_off = self.model.new_int_var(0, len(problem["horizon"]), "")
        return sum(
            self._above_tangents(credit - mean, CREDIT_TANGENTS)
            + problem["day_weight"] * self._above_tangents(days - mean_days_off, DAY_TANGENTS)
            for credit, days in zip(credits, days_off, strict=True)
        )

    def _square(self, number: Any, centre: int, points: tuple[int, ...]) -> Any:
        """The tangents add nothing to the product, but give the linear relaxation something to hold."""
        square = self._above_tangents(number - centre, points)
        self.model.add_multiplication_equality(square, [number - centre, number - centre])
        return square

    def _above_tangents(self, gap: Any, points: tuple[int, ...]) -> Any:
        """Chords from each point to the next whole number, so that the square is exact at both."""
        square = self.model.new_int_var(0, 10**8, "")
        for at in points:
            for sign in (1, -1):
                self.model.add(square >= sign * (2 * at + 1) * gap - at * (at + 1))
        return square
