"""One member's bids, in a form that scores part of a line at once."""

from functools import cache

from fairline_model.records import Wish
from fairline_model.redeals.hands import Deck
from fairline_model.wishes import off_periods


class Wants:
    """`worth` has the points of each pairing by row. Days off are scored apart, as pairings share days."""

    def __init__(self, deck: Deck, crew: str) -> None:
        self.worth = [0] * len(deck.pairings)
        self._periods: list[tuple[int, int]] = []
        self.days = 0  # All that bids for days off name.
        for bid in deck.instance.bids_of(crew):
            if bid.wish == Wish.OFF:
                self._periods += [(deck.bits(days), bid.points) for days in off_periods(deck.instance, bid)]
            else:
                for row, times in deck.matches.of(bid).items():
                    self.worth[row] += bid.points * times
        for days, _ in self._periods:
            self.days |= days
        self.unwanted = sum(1 << place for place, (_, points) in enumerate(self._periods) if points < 0)
        self.spoilt, self.points_off = cache(self._spoilt), cache(self._points_off)

    def _spoilt(self, worked: int) -> int:
        """The periods off that have one of these days, with a bit for each."""
        return sum(1 << place for place, (days, _) in enumerate(self._periods) if days & worked)

    def _points_off(self, spoilt: int) -> int:
        return sum(points for place, (_, points) in enumerate(self._periods) if not spoilt >> place & 1)
