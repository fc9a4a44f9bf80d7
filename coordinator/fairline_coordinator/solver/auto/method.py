"""`auto`: a legal start, a survey of the means of days off, then rounds for as long as they pay."""

import math
from collections.abc import Iterator

from fairline_coordinator.solver.annealing.candidates import Candidate, refine, survey
from fairline_coordinator.solver.annealing.means import target_means
from fairline_coordinator.solver.annealing.restarts import restart
from fairline_coordinator.solver.auto.proof import Proof
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bounds.inequity import InequityBound
from fairline_coordinator.solver.parameters.annealing import AutoParameters
from fairline_coordinator.solver.tabu_method import legal_start
from fairline_workers.problem.tally import Tally


def auto_method(search: BaseSearch) -> Iterator[None]:
    annealing, tuning = search.parameters.annealing, search.parameters.auto
    bound = InequityBound(search.problem)
    start = legal_start(search)
    if not len(start):
        return
    yield
    candidates = survey(
        search, start, target_means(search.problem, search.best.mean_days_off, annealing.whole_targets)
    )
    small = len(search.problem.member_class) <= annealing.small_crew
    proof, idle_rounds = Proof(search, bound), 0
    while idle_rounds < _patience(search, small) and not _finished(search, small):
        before, effort = search.best, 2.0**idle_rounds
        for rank, candidate in enumerate(sorted(candidates, key=lambda candidate: candidate.roster.rank)):
            if not _finished(search, small) and (rank == 0 or _may_win(candidate, search.best, bound)):
                yield
                refine(search, candidate, bound, effort)
        if small and not _finished(search, small):
            yield
            restart(
                search, bound.means_below(search.best.inequity if search.best.legal else math.inf), effort
            )
        if small or not paid(before, search.best, tuning):  # A large base's proof can cost several rounds.
            yield from proof.advance()
        idle_rounds += not paid(before, search.best, tuning)


def _may_win(candidate: Candidate, best: Tally, bound: InequityBound) -> bool:
    return not best.legal or max(candidate.promise, bound.near(candidate.mean_days_off)) < best.inequity


def _patience(search: BaseSearch, small: bool) -> int:
    tuning = search.parameters.auto
    patience = tuning.patience_with_time_limit if search.options.time_limit else tuning.patience
    return patience + tuning.extra_patience * (small or not search.best.legal)


def _finished(search: BaseSearch, small: bool) -> bool:
    """A large base also stops where the bound leaves too little for any round to pay."""
    tuning = search.parameters.auto
    gap = search.best.inequity - (search.lower_bound or 0.0)
    return (
        search.must_stop or search.optimal or (search.best.legal and not small and gap < tuning.gain_minutes)
    )


def paid(before: Tally, after: Tally, tuning: AutoParameters) -> bool:
    if after.rank[:-1] != before.rank[:-1]:
        return True
    return before.score - after.score > max(tuning.gain_share * before.score, tuning.gain_minutes)
