"""Pairings that too few members may fly, even if they flew nothing else."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from fairline_model.measure_names import DAY_MEASURES
from fairline_model.measures import pairing_amount
from fairline_model.reason import Reason
from fairline_model.reasons.lines import Lines
from fairline_model.reasons.phrases import counted, listed, qualified, within
from fairline_model.reasons.stops import pairings_aboard, stops_of
from fairline_model.reasons.timetable import Integers, OpenPairings, integers
from fairline_model.records import CrewGroup
from fairline_model.stopping import watched

_EXPLAINED = 20  # Pairings of a base that get a reason each. Any others share one.
_BLOCK = 4096  # Pairs of a member and a pairing that are tried at once.
_TRIES_PER_RECORD, _LEAST_TRIES = 40, 200_000  # Keep the work in proportion to the size of the base.
_EARLIEST, _LARGEST, _FEW = 4, 2, 12  # How many pairings of a base the audit is asked about.
_AUDITS_PER_MEMBER, _LEAST_AUDITS = 2, 200


def unflyable_pairings(team: CrewGroup, lines: Lines, pairings: OpenPairings) -> Iterator[Reason]:
    found = _short_of_takers(lines, pairings).tolist()
    aboard = pairings_aboard(lines)
    if lines.needs_audit and len(found) < _EXPLAINED:
        found = sorted({*found, *_refused_by_the_audit(lines, pairings, set(found), aboard)})
    for index in found[:_EXPLAINED]:
        pairing, seats = pairings.records[index], int(pairings.seats[index])
        stops = stops_of(lines, pairings, index, aboard.get(pairing.id, set()))
        when = lines.timetable.calendar.local(pairing.start).date()
        needed = pairing.seat_ranks.count(team.rank)
        takers = needed - seats + len(stops.free)
        opening = (
            f"{pairing.id} on {when} needs {needed} {team.rank or 'crew'}, and only {takers} may fly it."
            if takers
            else f"Nobody{within(team)} may fly {pairing.id} on {when}, even with no other pairing."
        )
        wanted = f"{counted(seats - len(stops.free), 'member')}{qualified(pairing.requires)}"
        yield Reason(
            kind="unflyable",
            message=" ".join(filter(None, [opening, stops.tally, stops.nearest])),
            remedy=_own_fault(lines, pairings, index) or f"Free or add at least {wanted} for its dates.",
            base=team.base,
            rank=team.rank,
            pairing=pairing.id,
            date=when,
        )
    if names := [pairings.records[index].id for index in found[_EXPLAINED:]]:
        more = counted(len(names), "more pairing")
        yield Reason(
            kind="unflyable",
            message=f"Too few members{within(team)} may fly {more}: {listed(names)}.",
            remedy="Mend the pairings named before, and check again.",
            base=team.base,
            rank=team.rank,
        )


def _own_fault(lines: Lines, pairings: OpenPairings, index: int) -> str:
    """The remedy for a pairing that no new member could fly either."""
    rules, days = lines.timetable.rules, int(pairings.days[index])
    days_off = rules.days - (days & lines.timetable.horizon).bit_count()
    if days.bit_count() > rules.max_consecutive_days:
        return f"Split the pairing, or raise max_consecutive_days to {days.bit_count()}."
    if pairings.credit[index] > rules.max_credit:
        return f"Correct its credit, or raise max_credit to at least {pairings.credit[index]:,}."
    if days_off < rules.min_days_off:
        return f"Split the pairing, or lower min_days_off to {days_off}."
    return ""


def _short_of_takers(lines: Lines, pairings: OpenPairings) -> Integers:
    """The freest members settle nearly every pairing, so the others are asked only about what is left."""
    task_counts = [len(holding.tasks) for holding in lines.holdings]
    skills = [-len(member.qualifications) for member in lines.members]
    unasked = np.lexsort(np.array([-lines.most, task_counts, skills]))
    wanted = pairings.seats.copy()
    pending = np.arange(len(wanted))
    tries = _LEAST_TRIES + _TRIES_PER_RECORD * (len(lines) + len(wanted))
    while len(pending) and len(unasked):
        if tries < 0:  # So many look unflyable that proving the first few must do.
            pending = pending[:_EXPLAINED]
        asked, unasked = np.split(unasked, [max(_BLOCK // len(pending), 1)])
        wanted[pending] -= (~lines.misses(asked, pairings, pending).any(axis=0)).sum(axis=0)
        tries -= len(asked) * len(pending)
        pending = pending[wanted[pending] > 0]
    return pending


def _refused_by_the_audit(
    lines: Lines, pairings: OpenPairings, settled: set[int], aboard: dict[str, set[int]]
) -> Iterator[int]:
    """Audits are slow, so a pairing is cleared as soon as it has takers, and only suspects are tried."""
    everyone = np.arange(len(lines))
    for index in _suspects(lines, pairings):
        if index in settled or lines.audits > _LEAST_AUDITS + _AUDITS_PER_MEMBER * len(lines):
            continue
        pairing, seats = pairings.records[index], int(pairings.seats[index])
        unstopped = np.flatnonzero(~lines.misses(everyone, pairings, integers([index]))[:, :, 0].any(axis=0))
        asked = (member for member in unstopped.tolist() if member not in aboard.get(pairing.id, ()))
        takers = (member for member in asked if not lines.ask(member, pairing))
        if len(list(islice(takers, seats))) < seats:
            yield index


def _suspects(lines: Lines, pairings: OpenPairings) -> Iterable[int]:
    """The first to start, on which history weighs most, and the largest."""
    if len(pairings.records) <= _FEW:
        return range(len(pairings.records))
    instance = lines.timetable.instance
    sizes = [pairings.credit, pairings.end - pairings.start] + [
        np.array([pairing_amount(instance, pairing, measure) for pairing in watched(pairings.records)])
        for measure in instance.own_limited_measures.difference(DAY_MEASURES)
    ]
    largest = [index for size in sizes for index in np.argsort(-size, kind="stable")[:_LARGEST].tolist()]
    return sorted({*np.argsort(pairings.start, kind="stable")[:_EARLIEST].tolist(), *largest})
