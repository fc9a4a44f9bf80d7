"""Whether a group stays even enough when two lines change, without a pass over all the others."""

import math
from collections.abc import Mapping, Sequence

from fairline_model.equity import deviations
from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.measure_names import DAYS_OFF

Gains = Mapping[str, Mapping[str, float]]  # By measure and member.

_ROUNDING = 1e-7  # In square minutes, and far less as a share.


class _Spread:
    def __init__(self, weight: float, gaps: Mapping[str, float], shares: Mapping[str, float]) -> None:
        self._factor, self._gaps, self._shares = weight**2 / max(len(gaps), 1), gaps, shares
        self._all_shares = math.fsum(shares.values()) or 1
        self._square_shares = math.fsum(share**2 for share in shares.values())
        self._leaning = math.fsum(gaps[crew] * shares[crew] for crew in gaps)
        self._squares = math.fsum(gap**2 for gap in gaps.values())

    def square_after(self, gains: Mapping[str, float]) -> float:
        """Each gap grows by its member's gain, less their share of all the gains."""
        squares, leaning, total = self._squares, self._leaning, 0.0
        for crew, gain in gains.items():
            if crew in self._gaps:
                squares += gain * (2 * self._gaps[crew] + gain)
                leaning += gain * self._shares[crew]
                total += gain
        per_share = total / self._all_shares
        return self._factor * (squares + per_share * (per_share * self._square_shares - 2 * leaning))


class InequityCap:
    """The stated `max_inequity`, or the group's inequity if that is higher."""

    def __init__(self, instance: Instance, lines: Sequence[Line]) -> None:
        self._spreads: dict[str, _Spread] = {}
        self._balanced = {row.measure: row.weight for row in instance.balance}
        limit = math.inf if instance.rules.max_inequity is None else instance.rules.max_inequity
        if limit < math.inf:
            counted = [line for line in lines if not line.away]
            there = {line.crew: instance.presence_of(instance.members[line.crew]) for line in counted}
            weights = {"credit": 1, DAYS_OFF: instance.rules.day_off_weight, **self._balanced}
            for name, gaps in deviations(instance, counted).items():
                shares = {
                    crew: each.working_share if name in self._balanced else each.fte
                    for crew, each in there.items()
                }
                self._spreads[name] = _Spread(weights[name], dict(zip(there, gaps, strict=True)), shares)
        now = sum(spread.square_after({}) for spread in self._spreads.values())
        self._most = max(limit * limit, now) + _ROUNDING * (1 + now * 1e-5)

    def allows(self, gains: Gains) -> bool:
        """Measures that are left out count for nothing, so a refusal holds whatever they are."""
        spreads = self._spreads
        return not spreads or sum(spreads[name].square_after(gains[name]) for name in gains) <= self._most

    def allows_lines(self, *changes: tuple[Line, Line]) -> bool:
        """Each change is a line as it was and as it would be."""
        gains: dict[str, Mapping[str, float]] = {
            "credit": {old.crew: new.credit - old.credit for old, new in changes},
            DAYS_OFF: {old.crew: new.days_off - old.days_off for old, new in changes},
        }
        for name in self._balanced:
            gains[name] = {old.crew: new.measures[name] - old.measures[name] for old, new in changes}
        return self.allows(gains)
