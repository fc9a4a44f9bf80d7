"""Branch and bound on one senior's points, over every re-deal with each junior in turn."""

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fairline_model.line import Line
from fairline_model.measure_names import DAYS_OFF
from fairline_model.redeals.hands import Card, Hand
from fairline_model.redeals.inequity_cap import InequityCap
from fairline_model.redeals.wants import Wants
from fairline_model.stopping import check_stop

_Block = tuple[list[Card], list[Card]]  # The senior's and the junior's.


class _Side(NamedTuple):
    """One member's pairings in a block, with what they mean to the senior."""

    worth: int
    spoilt: int
    credit: int
    days: int
    cards: Sequence[Card]


class _Outlook(NamedTuple):
    """The best that the blocks still to be dealt can do for the senior, and the credit that they can move."""

    worth: int = 0
    spoilt: int = 0
    least_credit: int = 0
    most_credit: int = 0


def _blocks(own: Sequence[Card], other: Sequence[Card]) -> Iterator[_Block]:
    """Two pairings that clash must stay apart, so a chain of clashes changes hands whole or not at all."""
    own, other = list(own), list(other)
    while own:
        ours: list[Card] = [own.pop()]
        theirs: list[Card] = []
        for card in ours:  # It grows meanwhile.
            check_stop()
            for rival in [each for each in other if each.start < card.ready and card.start < each.ready]:
                other.remove(rival)
                theirs.append(rival)
                for linked in [each for each in own if each.start < rival.ready and rival.start < each.ready]:
                    own.remove(linked)
                    ours.append(linked)
        yield ours, theirs
    yield from (([], [card]) for card in other)


class Search:
    """`best` has the junior's line as it is, and then the senior's and the junior's new lines."""

    def __init__(self, senior: Hand, wants: Wants, cap: InequityCap, deadline: float) -> None:
        self._senior, self._wants, self._cap, self._deadline = senior, wants, cap, deadline
        self._points = senior.line.points
        self.best: tuple[Line, Line, Line] | None = None

    def deal_with(self, junior: Hand) -> None:
        senior, wants = self._senior, self._wants
        own_fixed = [card for card in senior.cards if card.row in junior.rows]
        other_fixed = list(own_fixed)
        own = [card for card in senior.cards if card.row not in junior.rows]
        other = [card for card in junior.cards if card.row not in senior.rows]
        choices = []
        for ours, theirs in _blocks(own, other):
            if _can_pass(ours, senior, junior) and _can_pass(theirs, junior, senior):
                choices.append((self._side(ours), self._side(theirs)))
            else:
                own_fixed += ours
                other_fixed += theirs

        def stake(choice: tuple[_Side, _Side]) -> int:
            ours, theirs = choice
            off = wants.points_off(ours.spoilt) - wants.points_off(theirs.spoilt)
            return abs(ours.worth - theirs.worth + off)

        choices.sort(key=stake, reverse=True)
        kept = self._side(own_fixed, senior.own_days)
        self._branch(junior, choices, kept, self._side(other_fixed, junior.own_days).days)

    def _side(self, cards: Sequence[Card], days: int = 0) -> _Side:
        wants, worth, credit = self._wants, 0, 0
        for card in cards:
            worth += wants.worth[card.row]
            credit += card.credit
            days |= card.days
        return _Side(worth, wants.spoilt(days & wants.days), credit, days, cards)

    def _outlooks(self, choices: Sequence[tuple[_Side, _Side]]) -> list[_Outlook]:
        outlooks, unwanted = [_Outlook()], self._wants.unwanted
        for ours, theirs in reversed(choices):
            worth, spoilt, least, most = outlooks[-1]
            spoilt |= ours.spoilt & theirs.spoilt | (ours.spoilt | theirs.spoilt) & unwanted
            moved, worth = theirs.credit - ours.credit, worth + max(ours.worth, theirs.worth)
            outlooks.append(_Outlook(worth, spoilt, least + min(moved, 0), most + max(moved, 0)))
        return outlooks[::-1]

    def _branch(
        self, junior: Hand, choices: Sequence[tuple[_Side, _Side]], kept: _Side, junior_days: int
    ) -> None:
        """A block stays before it moves, so an exchange has no part that it could do without."""
        senior, points_off, outlooks = self._senior, self._wants.points_off, self._outlooks(choices)
        least, most = -min(senior.most_shed, junior.most_added), min(senior.most_added, junior.most_shed)
        stack: list[tuple[int, int, int, int, int, int, tuple[int, ...]]] = [
            (0, kept.worth, kept.spoilt, 0, kept.days, junior_days, ())
        ]
        while stack:
            if time.monotonic() > self._deadline:
                raise TimeoutError("the search for inversions did not finish in time")
            depth, worth, spoilt, credit, days, other_days, moved = stack.pop()
            ahead = outlooks[depth]
            if (
                worth + ahead.worth + points_off(spoilt | ahead.spoilt) <= self._points
                or credit + ahead.most_credit < least
                or credit + ahead.least_credit > most
                or not (senior.may_work(days) and junior.may_work(other_days))
            ):
                continue
            if depth == len(choices):
                if self._may_stay_even(junior, credit, days, other_days):
                    rows = {card.row for block in moved for side in choices[block] for card in side.cards}
                    self._judge(junior, rows)
                continue
            ours, theirs = choices[depth]
            for has, leaves, now_moved in ((theirs, ours, (*moved, depth)), (ours, theirs, moved)):
                totals = worth + has.worth, spoilt | has.spoilt, credit + has.credit - ours.credit
                stack.append((depth + 1, *totals, days | has.days, other_days | leaves.days, now_moved))

    def _may_stay_even(self, junior: Hand, credit: int, days: int, junior_days: int) -> bool:
        hands = ((self._senior, days), (junior, junior_days))
        days_off = {hand.line.crew: hand.days_off(worked) - hand.line.days_off for hand, worked in hands}
        credits = {self._senior.line.crew: credit, junior.line.crew: -credit}
        return self._cap.allows({"credit": credits, DAYS_OFF: days_off})

    def _judge(self, junior: Hand, moved: set[int]) -> None:
        senior = self._senior
        if (
            (ours := senior.audited(senior.rows ^ moved))
            and ours.points > self._points
            and (theirs := junior.audited(junior.rows ^ moved))
            and self._cap.allows_lines((senior.line, ours), (junior.line, theirs))
        ):
            self._points, self.best = ours.points, (junior.line, ours, theirs)


def _can_pass(cards: Sequence[Card], giver: Hand, taker: Hand) -> bool:
    return all(card.row not in giver.pinned and taker.may_take(card) for card in cards)
