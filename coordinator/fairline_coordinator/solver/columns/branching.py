"""Heuristic branching (thesis, 4.2): fix columns, or impose pairs of consecutive seats."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.columns.decisions import Decisions, Pair
from fairline_coordinator.solver.columns.master import NEGLIGIBLE, Solution

THRESHOLD = 0.75  # Above one half, so that decisions taken together never clash.
_FIXED_SHARE = 0.12  # Of the fractional lines, at the least.
_SINGLE_COLUMNS = 2


class Branch(NamedTuple):
    """The score adds up the seats that each decision settles, times the cube of how nearly it holds."""

    score: float
    decisions: Decisions


def branches(solution: Solution, decisions: Decisions) -> list[Decisions]:
    """The children of a fractional node, in the order in which to try them. The last ones decide least."""
    parts = {column: amount % 1 for column, amount in solution.fractional.items()}
    ranked = dict(sorted(parts.items(), key=lambda entry: -entry[1]))
    scored = sorted(
        [_fix_columns(ranked, decisions), _impose_pairs(ranked, decisions)], key=lambda b: -b.score
    )
    singles = [decisions.extended(fixed=[column]) for column in list(ranked)[:_SINGLE_COLUMNS]]
    children = dict.fromkeys([*(branch.decisions for branch in scored), *singles])
    return [child for child in children if child != decisions]


def _fix_columns(ranked: dict[Column, float], decisions: Decisions) -> Branch:
    """Those above the threshold, and enough of the next largest to keep the dive short."""
    chosen: list[Column] = []
    taken: set[int] = set()
    room: dict[int, float] = defaultdict(float)
    for column, amount in ranked.items():
        room[column.crew_class] += amount
    fewest = _FIXED_SHARE * sum(room.values())
    for column, amount in ranked.items():
        if amount < THRESHOLD and len(chosen) >= fewest:
            break
        if taken.isdisjoint(column.seats) and room[column.crew_class] > 1 / 2:
            chosen.append(column)
            taken.update(column.seats)
            room[column.crew_class] -= 1
    score = sum(len(column.seats) * ranked[column] ** 3 for column in chosen)
    return Branch(score, decisions.extended(fixed=chosen))


def _impose_pairs(ranked: dict[Column, float], decisions: Decisions) -> Branch:
    """Those above the threshold, or failing that the one most used."""
    flows: dict[Pair, float] = defaultdict(float)
    for column, amount in ranked.items():
        for pair in pairwise(column.seats):
            flows[pair] += amount
    undecided = [
        pair for pair, flow in flows.items() if flow < 1 - NEGLIGIBLE and pair not in decisions.pairs
    ]
    undecided.sort(key=lambda pair: -flows[pair])
    chosen = [pair for pair in undecided if flows[pair] >= THRESHOLD] or undecided[:1]
    return Branch(sum(flows[pair] ** 3 for pair in chosen), decisions.extended(pairs=chosen))
