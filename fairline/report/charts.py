"""The geometry of the small charts. Positions are shares of the plot, from 0 at the bottom left to 1."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from fairline_model.result import Milestone

_MOST_BINS = 21
_MOST_LABELS = 7


class Tick(NamedTuple):
    at: float
    label: str


class Bin(NamedTuple):
    members: int
    height: float
    values: str


class Histogram(NamedTuple):
    bins: list[Bin]
    ticks: list[Tick]


class Convergence(NamedTuple):
    """The paths are SVG, in a box of 100 by 100."""

    inequity: str
    bound: str
    last: Milestone
    times: list[Tick]
    levels: list[Tick]
    logarithmic: bool


class Scatter(NamedTuple):
    """Each dot has a name, its number, its place across, and its share."""

    dots: list[tuple[str, int, float, float]]
    ticks: list[Tick]


def percentages(shares: Sequence[float]) -> Histogram:
    """On the whole scale from 0 to 100%, so that months compare."""
    steps = _MOST_BINS - 1
    counts = Counter(math.floor(share * steps + 0.5) for share in shares)
    tallest, labels = max(counts.values()), [f"{step / steps:.0%}" for step in range(_MOST_BINS)]
    return Histogram(
        [Bin(counts[step], counts[step] / tallest, f"about {label}") for step, label in enumerate(labels)],
        [Tick((step + 0.5) / _MOST_BINS, labels[step]) for step in range(0, _MOST_BINS, steps // 4)],
    )


def scatter(shares: Sequence[tuple[str, int, float]]) -> Scatter:
    """Of named shares, against a number from 1 up."""
    top = max(2, *(number for _, number, _ in shares))
    marks = [1, *(int(mark) for mark in _ticks(max(top, 5)) if 1 < mark <= top)]
    return Scatter(
        [(name, number, (number - 1) / (top - 1), share) for name, number, share in shares],
        [Tick((mark - 1) / (top - 1), f"{mark:,}") for mark in marks],
    )


def histogram(values: Sequence[float], label: Callable[[int], str]) -> Histogram:
    """Bins are centred on round whole numbers, with an empty one at each end."""
    width = int(_round_step(max(1, (max(values) - min(values)) / (_MOST_BINS - 3))))
    counts = Counter(math.floor(value / width + 0.5) for value in values)
    margin = 2 if len(counts) == 1 else 1
    indices = range(min(counts) - margin, max(counts) + margin + 1)
    every = int(_round_step(max(1, len(indices) / _MOST_LABELS)))
    tallest, about = max(counts.values()), "" if width == 1 else "about "
    bins = [Bin(counts[index], counts[index] / tallest, about + label(index * width)) for index in indices]
    ticks = [
        Tick((place + 0.5) / len(indices), label(index * width))
        for place, index in enumerate(indices)
        if index % every == 0
    ]
    return Histogram(bins, ticks)


def convergence(history: Sequence[Milestone], seconds: float) -> Convergence | None:
    if not history:
        return None
    duration = max(seconds, history[-1].seconds, 0.001)
    highest = max(max(milestone.inequity for milestone in history), 1)
    # The first roster can be a hundred times less fair than the last, which a linear scale would flatten.
    logarithmic = highest > 10 * max(history[-1].inequity, 1)
    scale: Callable[[float], float] = math.log1p if logarithmic else float
    levels = (
        [0, *(10**power for power in range(int(math.log10(highest)) + 1))] if logarithmic else _ticks(highest)
    )

    def path(points: Iterable[tuple[float, float | None]]) -> str:
        steps: list[str] = []
        for time, value in points:
            if value is not None:
                x, y = 100 * time / duration, 100 - 100 * scale(max(value, 0)) / scale(highest)
                steps.append(f"H{x:.2f}V{y:.2f}" if steps else f"M{x:.2f} {y:.2f}")
        return "".join(steps) + "H100" if steps else ""

    return Convergence(
        inequity=path((milestone.seconds, milestone.inequity) for milestone in history),
        bound=path((milestone.seconds, milestone.lower_bound) for milestone in history),
        last=history[-1],
        times=[Tick(time / duration, f"{time:g} s") for time in _ticks(duration)],
        levels=[Tick(scale(level) / scale(highest), f"{level:,g}") for level in levels],
        logarithmic=logarithmic,
    )


def _ticks(top: float) -> list[float]:
    step = _round_step(top / 5)
    return [step * index for index in range(int(top / step) + 1)]


def _round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least `least`."""
    powers = itertools.count(math.floor(math.log10(least)))
    return next(step for power in powers for digit in (1, 2, 5) if (step := digit * 10.0**power) >= least)
