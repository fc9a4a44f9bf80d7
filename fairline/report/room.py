"""How much room each line has left under its limits, and who has the least."""

import math
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from fairline.report.phrases import MINUS, quantity
from fairline_model.line import Approach, Line

TIGHT_PERCENT = 5  # Of a limit: less than a day's flying under most of the regulators'.
_NAMED = 3


class State(StrEnum):
    BROKEN = "broken"
    TIGHT = "tight"
    CLEAR = "clear"


class LimitOverview(NamedTuple):
    """One limit across the crew. `closest` holds the members with the least room, with that room."""

    title: str
    article: str
    allowed: str
    members: int
    broken: int
    tight: int
    closest: list[tuple[str, str]]


class Room(NamedTuple):
    """A line's least room. `by_limit` has the share, wording and state for each row of the overview."""

    share: float
    text: str
    state: State
    by_limit: dict[int, tuple[float, str, State]]

    @property
    def choices(self) -> dict[int | str, tuple[float, str, State]]:
        """All that the Room column can show for this line."""
        return dict([("least", (self.share, self.text, self.state)), *self.by_limit.items()])


def share_left(approach: Approach) -> float:
    """Room as a share of the limit, so that limits of any unit compare."""
    if approach.limit:
        return approach.room / abs(approach.limit)
    return math.copysign(1, approach.room) if approach.room else 0


def state(approach: Approach) -> State:
    if approach.room < 0:
        return State.BROKEN
    return State.TIGHT if 100 * approach.room <= TIGHT_PERCENT * abs(approach.limit) else State.CLEAR


def reading(approach: Approach) -> str:
    """Such as "97:50 of at most 100:00, 2:10 left"."""
    amount, limit, room = (
        quantity(figure, approach.unit) for figure in (approach.amount, approach.limit, abs(approach.room))
    )
    if approach.at_least:
        return f"{amount} for at least {limit}, {room} {'short' if approach.room < 0 else 'to spare'}"
    return f"{amount} of at most {limit}, {room} {'over' if approach.room < 0 else 'left'}"


def survey(lines: Sequence[Line]) -> tuple[list[LimitOverview], dict[str, Room]]:
    """Limits that differ only in their figure, such as each member's yearly cap, share a row."""
    limits: dict[tuple[str, str, bool], dict[str, Approach]] = {}
    for line in lines:
        for approach in line.approaches:
            closest = limits.setdefault((approach.title, approach.article, approach.at_least), {})
            if line.crew not in closest or approach.room < closest[line.crew].room:
                closest[line.crew] = approach
    by_limit: dict[str, dict[int, tuple[float, str, State]]] = {line.crew: {} for line in lines}
    for row, closest in enumerate(limits.values()):
        for crew, approach in closest.items():
            by_limit[crew][row] = round(share_left(approach), 5), _room_text(approach), state(approach)
    rooms = {line.crew: _least_room(line, by_limit[line.crew]) for line in lines if line.approaches}
    return list(map(_overview, limits.values())), rooms


def _room_text(approach: Approach) -> str:
    return quantity(approach.room, approach.unit)


def _least_room(line: Line, by_limit: dict[int, tuple[float, str, State]]) -> Room:
    least = min(line.approaches, key=share_left)
    share = share_left(least)
    # Rounded down, so that a broken limit never reads 0%.
    percent = math.floor(round(100 * share, 9))
    return Room(round(share, 5), f"{percent}%".replace("-", MINUS), state(least), by_limit)


def _overview(closest: dict[str, Approach]) -> LimitOverview:
    ranked = sorted(closest.items(), key=lambda entry: share_left(entry[1]))
    first, states = ranked[0][1], [state(approach) for approach in closest.values()]
    figures = [approach.limit for approach in closest.values()]
    extent = " to ".join(quantity(figure, first.unit) for figure in sorted({min(figures), max(figures)}))
    return LimitOverview(
        title=first.title,
        article=first.article,
        allowed=f"at {'least' if first.at_least else 'most'} {extent}",
        members=len(ranked),
        broken=states.count(State.BROKEN),
        tight=states.count(State.TIGHT),
        closest=[(crew, _room_text(approach)) for crew, approach in ranked[:_NAMED]],
    )
