"""What every output says of ranks, and of bases that have their own rules."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from fairline.report.phrases import REGULATIONS
from fairline_model.audit import Audit
from fairline_model.instance import Instance
from fairline_model.records import CrewGroup, Rules
from fairline_model.seats import open_ranks


class Seats(NamedTuple):
    pairings: int
    uncovered: int


def rules_by_base(instance: Instance) -> dict[str, Rules]:
    bases = {*instance.bases, *(pairing.base for pairing in instance.pairings)} or {""}
    return {base: instance.at_base(base).rules for base in sorted(bases)}


def regulations_text(regulations: Mapping[str, str | None]) -> str:
    """Such as "FAR 117", or "FAR 117 at BOS, and of no regulation at LHR". Empty if no base has one."""
    bases = defaultdict(list)
    for base, regulation in regulations.items():
        bases[REGULATIONS[regulation] if regulation else ""].append(base or "(none)")
    if len(bases) < 2:
        return next(iter(bases), "")
    names = sorted(bases, key=lambda name: (not name, name))
    return ", and of ".join(f"{name or 'no regulation'} at {', '.join(bases[name])}" for name in names)


def lacking_ranks(instance: Instance, audit: Audit | None) -> dict[str, list[str]]:
    """The ranks of the open seats of each pairing that names ranks and has any."""
    short = set(audit.uncovered) if audit else set()
    crews = defaultdict(list)
    for line in audit.lines if audit and short else ():
        for name in short.intersection(line.pairings):
            crews[name].append(line.crew)
    return {
        pairing.id: open_ranks(pairing, crews[pairing.id], instance.members)
        for pairing in instance.pairings
        if pairing.ranks and (not audit or pairing.id in short)
    }


def rank_seats(instance: Instance, audit: Audit | None) -> dict[CrewGroup, Seats]:
    """For each rank that has crew or seats, at the bases whose pairings name ranks."""
    lacking = lacking_ranks(instance, audit)
    pairings: Counter[CrewGroup] = Counter()
    uncovered: Counter[CrewGroup] = Counter()
    for pairing in instance.pairings:
        if pairing.ranks:
            pairings.update(CrewGroup(pairing.base, rank) for rank in set(pairing.ranks))
            uncovered.update(CrewGroup(pairing.base, rank) for rank in lacking.get(pairing.id, ()))
    groups = {*pairings, *(group for group in instance.groups if group.base in instance.ranked_bases)}
    return {group: Seats(pairings[group], uncovered[group]) for group in sorted(groups)}
