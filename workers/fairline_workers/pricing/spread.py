"""Heuristic pricing in which the classes keep out of each other's way.

Left alone, every class goes for the few seats with the highest duals, and the master can use only one such
line. Here the seats of each line found are closed to the classes after it, until one of them finds nothing.
"""

from dataclasses import dataclass

import numpy as np

from fairline_workers.pricing.finder import Priced
from fairline_workers.pricing.network import Subproblem
from fairline_workers.pricing.task import ClassPricer, PricingTask
from fairline_workers.problem.arrays import Problem


@dataclass(frozen=True)
class SpreadPricingTask(PricingTask):
    """Its outcomes carry no bound."""

    def run(self, problem: Problem) -> list[Priced]:
        pricer = ClassPricer(problem, self)
        network, results, closed = pricer.network, [], False
        for subproblems in self._turns():
            while True:
                found = [priced.lines for priced in pricer.price(subproblems)]
                if any(found) or not closed:
                    break
                network.available[:], closed = self.network.available, False
            seats = [seat for line in next(filter(None, found), ()) for seat in line]
            network.available[seats], closed = False, closed or bool(seats)
            results += [Priced(lines, -np.inf, False) for lines in found]
        return results

    def _turns(self) -> list[list[Subproblem]]:
        """Runs of subproblems that are different levels of one class."""
        turns: list[list[Subproblem]] = []
        for wanted in self.subproblems:
            if not turns or wanted.crew_class != turns[-1][0].crew_class or wanted in turns[-1]:
                turns.append([])
            turns[-1].append(wanted)
        return turns
