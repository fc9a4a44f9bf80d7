"""The most points that a member can have when some seats are closed to them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairline_workers.pricing.finder import Priced
from fairline_workers.pricing.network import Subproblem, legal_windows, open_network
from fairline_workers.pricing.task import ClassPricer, PricingTask
from fairline_workers.problem.arrays import Problem


class Question(NamedTuple):
    """Has the class a legal line with at least so many points, and none of the `closed` seats?"""

    crew_class: int
    points: int
    closed: tuple[int, ...]


@dataclass(frozen=True)
class CeilingTask:
    """Each answer has the best such line, if one was found, and minus a ceiling on points as its bound."""

    questions: Sequence[Question]
    steps: int

    def run(self, problem: Problem) -> list[Priced]:
        problem, no_duals = problem._replace(change_cost=0.0), np.zeros(len(problem.seats.credit))
        wanted = [
            Subproblem(
                each, *legal_windows(problem, each), 0.0, float(1 - points), 1, worth=1.0, whole_values=True
            )
            for each, points, _ in self.questions
        ]
        pricer, answers = ClassPricer(problem, PricingTask(open_network(no_duals), wanted, self.steps)), []
        for question, subproblem in zip(self.questions, wanted, strict=True):
            pricer.network.available[:] = True
            pricer.network.available[list(question.closed)] = False
            answers += pricer.price([subproblem])
        return answers
