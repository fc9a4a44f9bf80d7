"""Gives a small month a legal roster, which a recipe made of averages does not."""

from dataclasses import replace

from fairline.generator.portable_random import PortableRandom
from fairline.generator.staffing import qualified_crew
from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.line_audit import audit_line
from fairline_model.records import Pairing

_ATTEMPTS = 10
_ORDER_NOISE = 300  # Minutes of credit, so that attempts differ.
_FLOOR_STEP = 300


def eased(month: Instance, random: PortableRandom) -> Instance:
    """The month with the extra crew and the lower `min_credit` that dealing out its pairings needs, if any.

    It is unchanged where some pairing breaks a rule by itself, since then no crew would do.
    """
    ceilings = [replace(limit, least=None) for limit in month.limits if limit.most is not None]
    floorless = replace(month, rules=replace(month.rules, min_credit=0), limits=ceilings)
    newcomer = replace(month.crew[0], id="")  # Has no history.
    if any(audit_line(floorless, newcomer, [pairing], ())[1] for pairing in month.pairings):
        return month
    while (floor := _reachable_floor(floorless, month.rules.min_credit, random)) is None:
        size = len(floorless.crew)
        floorless = replace(floorless, crew=qualified_crew(size + 1 + size // 20, month.pairings))
    return replace(floorless, rules=replace(month.rules, min_credit=floor), limits=month.limits)


def _reachable_floor(month: Instance, wanted: int, random: PortableRandom) -> int | None:
    """`wanted` or a round figure below it that some deal meets. None where no deal places every pairing."""
    floors = []
    for _ in range(_ATTEMPTS):
        if lines := deal(month, random):
            floors.append(min(line.credit for line in lines))
            if floors[-1] >= wanted:
                return wanted
    return max(floors) // _FLOOR_STEP * _FLOOR_STEP if floors else None


def deal(month: Instance, random: PortableRandom) -> list[Line] | None:
    """Give each seat, large pairings first, to whoever has least credit and may take it."""
    own = {member: [task for task in month.activities if task.crew == member.id] for member in month.crew}
    flies: dict[str, list[Pairing]] = {member.id: [] for member in month.crew}
    lines = {member: audit_line(month, member, (), own[member])[0] for member in month.crew}
    seats = [pairing for pairing in month.pairings for _ in range(pairing.crew_needed)]
    for pairing in sorted(seats, key=lambda seat: -random.around(seat.credit, _ORDER_NOISE)):
        for member in sorted(month.crew, key=lambda member: lines[member].credit):
            line, violations = audit_line(month, member, [*flies[member.id], pairing], own[member])
            if not violations:
                flies[member.id].append(pairing)
                lines[member] = line
                break
        else:
            return None
    return list(lines.values())
