"""Sets of pairings, each with the only members who may fly them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fairline_model.reasons.lines import Lines
from fairline_model.reasons.phrases import counted, qualified, requiring, within
from fairline_model.reasons.timetable import Integers, OpenPairings, Task, integers
from fairline_model.records import CrewGroup
from fairline_model.stopping import watched

_MOST_GROUPS = 24  # Of qualifications: each costs a pass over the base.


@dataclass(frozen=True)
class Group:
    """`members` hold every one of `tags`, and the `chosen` pairings require them."""

    team: CrewGroup
    tags: frozenset[str]
    lines: Lines
    members: Integers
    pairings: OpenPairings
    chosen: Integers

    @property
    def flying(self) -> str:
        return f"pairings{requiring(self.tags)}{within(self.team)}"

    @property
    def crew(self) -> str:
        return f"{counted(len(self.members), 'member')}{qualified(self.tags)}"

    def hire(self, number: int) -> str:
        return f"Add at least {number:,} more crew{qualified(self.tags)}{within(self.team)}"

    def own_tasks(self) -> Iterator[list[Task]]:
        """A list for each member who has any."""
        holdings = (self.lines.holdings[member] for member in self.members.tolist())
        return (list(holding.tasks) for holding in holdings if holding.tasks)


def groups(team: CrewGroup, lines: Lines, pairings: OpenPairings) -> Iterator[Group]:
    """The whole base, then the commonest requirements that some members meet and others do not."""
    if not pairings.records:
        return
    yield Group(team, frozenset(), lines, np.arange(len(lines)), pairings, np.arange(len(pairings.records)))
    demand = Counter(
        tags
        for pairing in watched(pairings.records)
        if pairing.requires
        for tags in {pairing.requires, *(frozenset([tag]) for tag in pairing.requires)}
    )
    for tags in sorted(demand, key=lambda tags: (-demand[tags], sorted(tags)))[:_MOST_GROUPS]:
        members = [index for index, member in enumerate(lines.members) if tags <= member.qualifications]
        if 0 < len(members) < len(lines):
            needs_them = np.array([tags <= required for required in pairings.requirements])
            chosen = np.flatnonzero(needs_them[pairings.requirement])
            yield Group(team, tags, lines, integers(members), pairings, chosen)
