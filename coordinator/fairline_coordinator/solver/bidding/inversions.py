"""Makes every re-deal by which a member gains from one junior, until there is none."""

from collections.abc import Generator, Sequence
from itertools import chain

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_model.progress import Stage
from fairline_workers.problem.arrays import Ints
from fairline_workers.search.inversions import InversionTask, Redeal

_GAINS = 64  # Each is more than the one before, so a member has few.


def remove_inversions(search: BaseSearch, order: Ints) -> Generator[None, None, bool]:
    """Returns whether none is left. Each re-deal raises the points in order of seniority, so it ends.

    Seniors are asked side by side, in waves whose size does not follow the workers.
    """
    tuning, standing = search.parameters.seniority, search.standing
    assert standing
    limited, per_wave = np.isfinite(standing.inequity_limit), 4 * tuning.seniors_per_task
    ceilings, unchanged, place, certain = standing.best[search.problem.member_class[order]], 0, 0, True
    while unchanged < len(order):
        if search.must_stop:
            search.hurried = True
            return False
        wave = range(place, min(place + per_wave, len(order)))
        roster, most = search.best, tuning.redeals if limited else _GAINS
        seniors = [each for each in wave if roster.points[order[each]] < ceilings[each]]
        batches = [
            seniors[first:][: tuning.seniors_per_task]
            for first in range(0, len(seniors), tuning.seniors_per_task)
        ]
        tasks = [InversionTask(roster.owner, order, batch, bool(limited), most) for batch in batches]
        changed = set[int]()
        for senior, redeals in zip(seniors, chain(*search.team.run(tasks) if tasks else ()), strict=True):
            _make_best(search, order.item(senior), redeals, changed)
            certain &= len(redeals) < most
        certain |= bool(changed)
        unchanged, place = (
            0 if changed else unchanged + len(wave),
            place if changed else wave.stop % len(order),
        )
        search.report(Stage.BIDDING)
        yield
    return certain


def _make_best(search: BaseSearch, senior: int, redeals: Sequence[Redeal], changed: set[int]) -> None:
    """The one that gains most, among those with lines that have not `changed` since they were found."""
    for redeal in sorted(redeals, key=lambda each: -each.points):
        pair = {senior, redeal.junior}
        if (
            changed.isdisjoint(pair)
            and search.offer(_dealt(search.best.owner, senior, redeal)) is search.best
        ):
            changed |= pair


def try_every_redeal(search: BaseSearch) -> None:
    """For a small crew under any policy: offer each re-deal by which anybody gains, while that pays."""
    members, before = np.arange(len(search.best.credit)), None
    while before is not search.best and not search.must_stop:
        before = search.best
        tasks = [
            InversionTask(before.owner, np.roll(members, -first), [0], True, _GAINS) for first in members
        ]
        for member, (redeals,) in zip(members.tolist(), search.team.run(tasks), strict=True):
            for redeal in redeals:
                search.offer(_dealt(before.owner, member, redeal))


def _dealt(owner: Ints, member: int, redeal: Redeal) -> Ints:
    owner = np.where(owner == member, redeal.junior, owner)
    owner[redeal.seats] = member
    return owner
