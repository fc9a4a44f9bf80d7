"""The judge of every roster: which rules it breaks, and how fair it is."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from fairline_model.equity import Equity, base_equity, overall_equity
from fairline_model.instance import Instance
from fairline_model.line import Line, Violation
from fairline_model.line_audit import audit_line
from fairline_model.records import Activity, Pairing, Regulation
from fairline_model.roster import Roster


@dataclass(frozen=True)
class Audit:
    """`lines` follows the order of the crew. `uncovered` holds a pairing's id once for each empty seat."""

    violations: tuple[Violation, ...]
    uncovered: tuple[str, ...]
    lines: tuple[Line, ...]
    equity: Equity
    bases: Mapping[str, Equity]
    regulation: Regulation | None = None  # The one that was checked.

    @property
    def legal(self) -> bool:
        """Whether the roster is complete and keeps every rule."""
        return not self.violations


def audit(instance: Instance, roster: Roster) -> Audit:
    """Check a roster against every rule, and measure its inequity."""
    flown_by, violations = _crew_by_pairing(instance, roster)
    flies: dict[str, list[Pairing]] = defaultdict(list)
    for pairing in instance.pairings:
        for crew in dict.fromkeys(flown_by[pairing.id]):
            flies[crew].append(pairing)
    activities: dict[str, list[Activity]] = defaultdict(list)
    for activity in instance.activities:
        activities[activity.crew].append(activity)

    lines = []
    at_base: dict[str, tuple[list[Line], list[float]]] = {base: ([], []) for base in instance.bases}
    for member in instance.crew:
        line, broken = audit_line(instance, member, flies[member.id], activities[member.id])
        lines.append(line)
        at_base[member.base][0].append(line)
        at_base[member.base][1].append(member.fte)
        violations += broken
    violations += _seat_violations(instance, flown_by)

    bases = {base: base_equity(instance.rules, *at_base[base]) for base in instance.bases}
    uncovered = tuple(
        pairing.id
        for pairing in instance.pairings
        for _ in range(pairing.crew_needed - len(set(flown_by[pairing.id])))
    )
    equity = overall_equity(list(bases.values()))
    return Audit(tuple(violations), uncovered, tuple(lines), equity, bases, instance.rules.regulation)


def _crew_by_pairing(instance: Instance, roster: Roster) -> tuple[dict[str, list[str]], list[Violation]]:
    flown_by: dict[str, list[str]] = {pairing.id: [] for pairing in instance.pairings}
    members = {member.id for member in instance.crew}
    strangers = []
    for pairing, crew in roster:
        if pairing not in flown_by:
            strangers.append(Violation("unknown", crew, (pairing,), None, f"unknown pairing {pairing!r}"))
        elif crew in members:
            flown_by[pairing].append(crew)
        elif crew:
            strangers.append(Violation("unknown", crew, (pairing,), None, f"unknown crew member {crew!r}"))
    return flown_by, strangers


def _seat_violations(instance: Instance, flown_by: dict[str, list[str]]) -> Iterator[Violation]:
    pinned: dict[str, list[str]] = defaultdict(list)
    for pin in instance.pins:
        pinned[pin.pairing].append(pin.crew)
    for pairing in instance.pairings:
        crew, seats = flown_by[pairing.id], pairing.crew_needed
        problems: list[tuple[str, str | None, str]] = []
        if len(set(crew)) < seats:
            problems.append(("uncovered", None, f"has {len(set(crew))} of the {seats} crew it needs"))
        if len(crew) > seats or len(crew) > len(set(crew)):
            problems.append(("overcovered", None, f"needs {seats} crew and is given to {', '.join(crew)}"))
        problems += [
            ("pin", member, f"is pinned to {member}, who does not fly it")
            for member in pinned[pairing.id]
            if member not in crew
        ]
        for rule, member, problem in problems:
            when = instance.calendar.local(pairing.start).date()
            yield Violation(rule, member, (pairing.id,), when, f"{pairing.id} on {when} {problem}")
