"""A month of one base as the plain data that CP-SAT's model reads."""

import math
from collections import Counter
from typing import Any

import numpy as np

from benchmarks.cp_sat_windows import Far117
from fairline_model.instance import Instance
from fairline_model.records import BidPolicy, Member, Regulation, Wish
from fairline_model.wishes import Matches, off_periods
from fairline_workers.problem.arrays import eligible_seats
from fairline_workers.problem.compiler import CompiledBase

_OF_A_CLASS = ("fixed_credit", "free_days", "min_credit", "max_credit", "min_days_off")


def described(month: Instance, base: CompiledBase) -> dict[str, Any]:
    """Raises ValueError for a month with a rule that the model would leave out."""
    if lacking := _lacking(month):
        raise ValueError(f"the CP-SAT model lacks {', '.join(lacking)}")
    problem, crew = base.problem, base.source.members
    seats, classes = problem.seats, problem.classes
    span = int(np.bitwise_or.reduce([problem.horizon, *seats.days, *classes.fixed_days])).bit_length()
    # The seats still under way just before each one is released: every maximal clash is among these.
    cliques = [np.flatnonzero(seats.follower[:stop] >= stop).tolist() for stop in np.unique(seats.follower)]
    law, matches = Far117(base) if month.rules.regulation else None, Matches(month, base.source.seats)
    members = [
        {
            **{name: getattr(classes, name).item(crew_class) for name in _OF_A_CLASS},
            "eligible": np.flatnonzero(eligible_seats(problem, crew_class)).tolist(),
            "fixed_days": _bits(classes.fixed_days.item(crew_class)),
            **_points(base, matches, member, span),
            **(law.of_member(member, crew_class) if law else {}),
        }
        for member, crew_class in zip(crew, problem.member_class.tolist(), strict=True)
    ]
    # Only a centre for the squares, so that their tangents lie where the lines do.
    days_worked = int(np.bitwise_count(seats.days & problem.horizon).sum())
    days_worked += int(np.bitwise_count(classes.fixed_days & problem.horizon) @ classes.size)
    return {
        "day_weight": round(problem.day_weight),
        "max_run": problem.patterns.longest_run,
        "max_inequity": month.rules.max_inequity if month.bids else None,
        "total_credit": round(problem.mean_credit * len(crew)),
        "usual_days_off": round((int(classes.free_days @ classes.size) - days_worked) / len(crew)),
        "horizon": _bits(problem.horizon),
        "credit": seats.credit.tolist(),
        "seats_by_day": [np.flatnonzero(seats.days >> day & 1).tolist() for day in range(span)],
        "cliques": cliques,
        "far117": law.shared() if law else None,
        "members": members,
    }


def _lacking(month: Instance) -> list[str]:
    rules = month.rules
    capped_total = rules.bid_policy == BidPolicy.TOTAL and rules.max_inequity not in (None, math.inf)
    has = {
        "more than one base or rank": len(month.groups) > 1,
        "a base's own rules": month.base_rules,
        "pins": month.pins,
        "limits": month.limits,
        "balanced measures": month.balance,
        "a ledger": month.ledger,
        "part time": any(month.presence_of(member).fte != 1 for member in month.crew),
        "days off together": rules.min_days_off_together > 1,
        "easa": rules.regulation == Regulation.EASA,
        "bids other than under `total` with a finite max_inequity": month.bids and not capped_total,
    }
    return [name for name, present in has.items() if present]


def _bits(mask: int) -> list[int]:
    return [bit for bit in range(mask.bit_length()) if mask >> bit & 1]


def _points(base: CompiledBase, matches: Matches, member: Member, span: int) -> dict[str, Any]:
    """For flying each seat, and for working none of each set of days."""
    month, first_day = base.source.instance, base.source.span.start
    for_seats, for_days = Counter[int](), []
    for bid in month.bids_of(member.id):
        if bid.wish == Wish.OFF:
            for period in off_periods(month, bid):
                days = [day - first_day for day in period if 0 <= day - first_day < span]
                for_days.append((days, bid.points))
        else:
            for_seats.update({seat: times * bid.points for seat, times in matches.of(bid).items()})
    return {"seat_points": list(for_seats.items()), "off_points": for_days}
