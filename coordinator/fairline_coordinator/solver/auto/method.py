"""`auto`: a legal start, a survey of the means of days off, then rounds for as long as they pay."""

import math
from collections.abc import Iterator

from fairline_coordinator.solver.annealing.candidates import Candidate, anneal_again, refine, survey
from fairline_coordinator.solver.annealing.hard_members import stuck_members
from fairline_coordinator.solver.annealing.means import target_means
from fairline_coordinator.solver.annealing.restarts import restart
from fairline_coordinator.solver.auto.proof import Proof
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bounds.inequity import InequityBound
from fairline_coordinator.solver.parameters.annealing import AutoParameters
from fairline_coordinator.solver.tabu_method import legal_start
from fairline_workers.problem.tally import Tally
from fairline_workers.rules.line import has_further_rules
from fairline_workers.rules.totals import is_balanced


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
    # Pricing asks the further rules only about whole lines, so with them it is slow, and waits to be needed.
    placing = quick_to_price = not has_further_rules(search.problem)
    may_place = not (placing or is_balanced(search.problem))  # Pricing leaves balanced measures out.
    while idle_rounds < _patience(search, small) and not _finished(search, small):
        before, effort = search.best, 2.0**idle_rounds
        ranked = sorted(candidates, key=lambda candidate: candidate.roster.rank)
        if placing:
            yield from _placing_round(search, ranked, bound, effort, small)
        else:
            yield
            anneal_again(search, ranked[0], annealing.plain_growth**idle_rounds)
        if small and not _finished(search, small):
            yield
            restart(
                search, bound.means_below(search.best.inequity if search.best.legal else math.inf), effort
            )
        if small or not paid(before, search.best, tuning):
            yield from proof.try_totals()
        if small or (placing and not paid(before, search.best, tuning)):  # This can cost several rounds.
            yield from proof.try_lines()
        if _proven_enough(search, paid(before, search.best, tuning)):
            return
        if paid(before, search.best, tuning):
            continue
        if may_place and (_has_hard_members(search) or idle_rounds >= tuning.plain_patience):
            placing, may_place = True, False
        else:
            explained = bound.value >= tuning.explained_share * search.best.inequity
            placing &= not search.best.legal or (quick_to_price and (small or explained))
            idle_rounds += 1
            search.idle_rounds = idle_rounds * search.best.legal


def _placing_round(
    search: BaseSearch, candidates: list[Candidate], bound: InequityBound, effort: float, small: bool
) -> Iterator[None]:
    for rank, candidate in enumerate(candidates):
        if not _finished(search, small) and (rank == 0 or _may_win(candidate, search.best, bound)):
            yield
            refine(search, candidate, bound, effort)


def _has_hard_members(search: BaseSearch) -> bool:
    """Somebody must have the days that do not divide evenly, so days off are no sign of one."""
    best = search.best
    of_stuck = best.credit_cost[stuck_members(best, search.parameters.annealing)].sum()
    return not best.legal or of_stuck > search.parameters.auto.explained_share * best.line_cost.sum()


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


def _proven_enough(search: BaseSearch, round_paid: bool) -> bool:
    """A time limit asks for more, and a tiny base is quick to finish."""
    tuning, best = search.parameters.auto, search.best
    if not best.legal or search.options.time_limit or len(best.credit) <= tuning.tiny_crew:
        return False
    return (search.lower_bound or 0.0) >= best.score * (
        1 - tuning.gain_share if round_paid else tuning.proven_share
    )


def paid(before: Tally, after: Tally, tuning: AutoParameters) -> bool:
    if after.rank[:-1] != before.rank[:-1]:
        return True
    return before.score - after.score > max(tuning.gain_share * before.score, tuning.gain_minutes)
