"""The judge of every roster: which rules it breaks, and how fair it is."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fairline_model.equity import Deviations, Equity, deviations, group_equity, overall_equity
from fairline_model.instance import Instance
from fairline_model.line import Line, Violation
from fairline_model.line_audit import judge_line
from fairline_model.listing import Listing, some
from fairline_model.measure_names import DAYS_OFF
from fairline_model.records import CrewGroup, LedgerEntry, Pairing, Regulation
from fairline_model.roster import Roster
from fairline_model.seats import seated
from fairline_model.stopping import watched

LEDGER_DECIMALS = 3


@dataclass(frozen=True)
class Audit:
    """`lines` follows the order of the crew. `uncovered` holds a pairing's id once for each empty seat.

    `warnings` are the rules that members' activities break among themselves. `ranks` has the figures within
    each base whose pairings name ranks. `ledger` is the one to start the next month with.

    `violations` and `warnings` are capped, and the rest are counted. Each lists the first breach of each
    rule on each line, and every open seat and missed floor.
    """

    violations: tuple[Violation, ...]
    uncovered: tuple[str, ...]
    lines: tuple[Line, ...]
    equity: Equity
    bases: Mapping[str, Equity]
    regulation: Regulation | None = None  # The one that was checked at every base.
    warnings: tuple[Violation, ...] = ()
    ranks: Mapping[CrewGroup, Equity] = field(default_factory=dict)
    ledger: tuple[LedgerEntry, ...] = field(default=(), repr=False)
    unlisted_violations: int = 0
    unlisted_warnings: int = 0

    @property
    def legal(self) -> bool:
        """Whether the roster is complete and keeps every rule."""
        return not (self.violations or self.unlisted_violations)

    @property
    def points(self) -> int:
        """Of all bids."""
        return sum(line.points for line in self.lines)


def audit(instance: Instance, roster: Roster) -> Audit:
    """Check a roster against every rule, and measure its inequity."""
    violations, warnings = Listing(), Listing()
    flown_by = _crew_by_pairing(instance, roster, violations)
    flies: dict[str, list[Pairing]] = defaultdict(list)
    for pairing in watched(instance.pairings):
        for crew in dict.fromkeys(flown_by[pairing.id]):
            flies[crew].append(pairing)

    lines = [
        judge_line(
            instance, member, flies[member.id], instance.activities_of(member.id), violations, warnings
        )
        for member in instance.crew
    ]
    uncovered = _check_seats(instance, flown_by, violations)

    counted, by_base = counted_lines(instance, lines), defaultdict(list)
    gaps = {group: deviations(instance, own) for group, own in counted.items()}
    groups = {group: group_equity(instance, own, gaps[group]) for group, own in counted.items()}
    for group, equity in groups.items():
        by_base[group.base].append(equity)
    bases = {base: each[0] if len(each) == 1 else overall_equity(each) for base, each in by_base.items()}
    return Audit(
        violations=tuple(violations.listed),
        uncovered=tuple(uncovered),
        lines=tuple(lines),
        equity=overall_equity(list(bases.values())),
        bases=bases,
        regulation=_common_regulation(instance),
        warnings=tuple(warnings.listed),
        ledger=_ledger(instance, counted, gaps),
        ranks={group: equity for group, equity in groups.items() if group.base in instance.ranked_bases},
        unlisted_violations=violations.unlisted.total(),
        unlisted_warnings=warnings.unlisted.total(),
    )


def activity_warnings(instance: Instance) -> Listing:
    """The warnings of a month in which nobody flies."""
    warnings = Listing()
    for member in instance.crew:
        if activities := instance.activities_of(member.id):
            judge_line(instance, member, (), activities, Listing(), warnings, with_bids=False)
    return warnings


def counted_lines(instance: Instance, lines: Sequence[Line]) -> dict[CrewGroup, list[Line]]:
    """Those that count in each group's inequity."""
    counted: dict[CrewGroup, list[Line]] = {group: [] for group in instance.groups}
    for line in lines:
        if not line.away:
            counted[CrewGroup(line.base, line.rank)].append(line)
    return counted


def _ledger(
    instance: Instance, counted: Mapping[CrewGroup, list[Line]], gaps: Mapping[CrewGroup, Deviations]
) -> tuple[LedgerEntry, ...]:
    """A member who is away stands where they stood."""
    found = {
        (line.crew, measure): gap
        for group, lines in counted.items()
        for measure, of_lines in gaps[group].items()
        for line, gap in zip(lines, of_lines, strict=True)
    }
    measures = ("credit", DAYS_OFF, *(row.measure for row in instance.balance))
    keys = ((member.id, measure) for member in watched(instance.crew) for measure in measures)
    # Adding 0.0 turns -0.0 into 0.0.
    return tuple(
        LedgerEntry(*key, round(found.get(key, instance.ahead(*key)), LEDGER_DECIMALS) + 0.0) for key in keys
    )


def _common_regulation(instance: Instance) -> Regulation | None:
    first, *others = {instance.at_base(base).rules.regulation for base in instance.bases or [""]}
    return Regulation(first) if first and not others else None


def _crew_by_pairing(instance: Instance, roster: Roster, violations: Listing) -> dict[str, list[str]]:
    flown_by: dict[str, list[str]] = {pairing.id: [] for pairing in instance.pairings}
    for pairing, crew in watched(roster):
        member = crew if crew in instance.members else None
        if pairing in flown_by and member:
            flown_by[pairing].append(member)
        elif crew or pairing not in flown_by:
            stranger = f"crew member {crew!r}" if pairing in flown_by else f"pairing {pairing!r}"
            found = Violation("unknown", crew, (pairing,), None, f"unknown {stranger}")
            violations.add(found, on_a_line=member is not None)
    return flown_by


def _check_seats(instance: Instance, flown_by: dict[str, list[str]], violations: Listing) -> list[str]:
    """Returns a pairing's id for each empty seat."""
    pinned: dict[str, list[str]] = defaultdict(list)
    for pin in instance.pins:
        pinned[pin.pairing].append(pin.crew)
    uncovered = []
    for pairing in watched(instance.pairings):
        crew, seats = flown_by[pairing.id], pairing.crew_needed
        problems: list[tuple[str, str | None, str]] = []
        distinct = dict.fromkeys(crew)
        places = seated(pairing, list(distinct), instance.members)
        if None in places:
            missing = [rank for rank, name in zip(pairing.seat_ranks, places, strict=False) if name is None]
            uncovered += [pairing.id] * len(missing)
            lacks = f", and lacks {' '.join(missing)}" if pairing.ranks else ""
            problems.append(
                ("uncovered", None, f"has {seats - len(missing)} of the {seats} crew it needs{lacks}")
            )
        # A member of a rank that has no seat at all is a fault of their line.
        standing = [instance.members[name or ""] for name in places[seats:]]
        if len(crew) > len(distinct) or any(
            not pairing.ranks or each.rank in pairing.ranks for each in standing
        ):
            needs = " ".join(pairing.ranks) or f"{seats} crew"
            problems.append(("overcovered", None, f"needs {needs} and is given to {some(crew)}"))
        problems += [
            ("pin", member, f"is pinned to {member}, who does not fly it")
            for member in pinned.get(pairing.id, ())
            if member not in distinct
        ]
        for rule, member, problem in problems:
            when = instance.at_base(pairing.base).calendar.local(pairing.start).date()
            violations.add(Violation(rule, member, (pairing.id,), when, f"{pairing.id} on {when} {problem}"))
    return uncovered
