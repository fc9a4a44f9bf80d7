"""Progress on stderr: one live line in a terminal, and plain lines anywhere else."""

import math
import threading
from contextlib import suppress
from time import monotonic
from typing import TYPE_CHECKING, Protocol

from fairline.cli.output import complain, counted, printable
from fairline.cli.wording import bound_text
from fairline_model.progress import Progress, Stage
from fairline_model.records import BidPolicy

if TYPE_CHECKING:
    from rich.console import Console, RenderableType

    from fairline.client import Incumbent

COMPILING = "compiling the solver; this happens once and can take a minute"
STOPPING = "stopping to write the best roster so far; Ctrl-C again aborts"

_SECONDS_BETWEEN_NEWS = 1.0
_SECONDS_BETWEEN_REPEATS = 10.0


class Display(Protocol):
    def show(self, progress: Progress) -> None: ...

    def note(self, text: str) -> None:
        """Say why there is no progress for now."""

    def close(self) -> None: ...


def open_display(stop: threading.Event, time_limit: float | None) -> Display:
    from rich.console import Console

    console = Console(stderr=True)
    is_live = console.file.isatty() and not console.is_dumb_terminal
    return LiveDisplay(console, stop, time_limit) if is_live else PlainDisplay()


def describe(progress: Progress) -> str:
    if progress.stage == Stage.COMPILING:
        return COMPILING
    stage = f"{progress.stage} {printable(progress.base)}".strip()
    if progress.inequity is None and progress.uncovered:
        return f"{stage}: no complete roster yet, {counted(progress.uncovered, 'seat')} uncovered"
    if progress.inequity is None:
        return stage if progress.stage == Stage.STARTING else f"{stage}: no complete roster yet"
    # Until there are best lines, the search improves only the inequity.
    if (progress.bid_policy or progress.shortfall is not None) and (bids := bids_text(progress)):
        return f"{stage}: {bids}; inequity {progress.inequity:.1f}"
    bound = "" if progress.lower_bound is None else f", bound {bound_text(progress.lower_bound)}"
    return f"{stage}: inequity {progress.inequity:.1f}{bound}"


def bids_text(figures: "Progress | Incumbent") -> str:
    """The figure that the policy improves, and its bound. Empty while that figure is unknown."""
    points = "" if figures.points is None else f"points {figures.points:,}"
    shortfall = "" if figures.shortfall is None else f"shortfall {figures.shortfall:.1f}%"
    bound = figures.bid_bound
    match figures.bid_policy:
        case BidPolicy.FAIR:
            parts = shortfall, "" if bound is None else f"bound {bound_text(bound)}%"
        case BidPolicy.TOTAL:
            parts = points, "" if bound is None else f"bound {math.ceil(bound):,}"
        case _:
            parts = points, shortfall
    return ", ".join(filter(None, parts))


class PlainDisplay:
    """A line for each stage's first event, then at most one a second, and fewer while nothing changes."""

    def __init__(self) -> None:
        self._stages: set[Stage] = set()
        self._text = ""
        self._seconds = -math.inf

    def show(self, progress: Progress) -> None:
        text = describe(progress)
        pause = _SECONDS_BETWEEN_REPEATS if text == self._text else _SECONDS_BETWEEN_NEWS
        # A job's clock goes back when it resumes from an earlier roster.
        if progress.stage in self._stages and 0 <= progress.seconds - self._seconds < pause:
            return
        self._stages.add(progress.stage)
        self._text, self._seconds = text, progress.seconds
        self._write(f"{progress.seconds:6.1f} s  {text}")

    def note(self, text: str) -> None:
        self._stages.clear()  # So that the next event shows that the search goes on.
        self._write(f"{'':10}{text}")

    def close(self) -> None:
        """Plain lines stay where they are."""

    def _write(self, line: str) -> None:
        with suppress(OSError):  # Losing the reader of the log is no reason to lose the search.
            complain(line)


class LiveDisplay:
    """Redraws by itself, so the clock runs between events."""

    def __init__(self, console: "Console", stop: threading.Event, time_limit: float | None) -> None:
        from rich.live import Live
        from rich.spinner import Spinner

        self._stop = stop
        self._limit = "" if time_limit is None else f" of {time_limit:g}"
        self._latest = Progress(stage=Stage.STARTING, seconds=0), monotonic()
        self._note = ""
        self._spinner = Spinner("dots" if console.encoding.startswith("utf") else "line", style="cyan")
        self._live = Live(console=console, get_renderable=self._render, transient=True, redirect_stdout=False)
        self._live.start(refresh=True)

    def show(self, progress: Progress) -> None:
        is_new_stage = progress.stage != self._latest[0].stage
        self._latest, self._note = (progress, monotonic()), ""
        if is_new_stage:
            self._live.refresh()

    def note(self, text: str) -> None:
        self._note = printable(text)
        self._live.refresh()

    def close(self) -> None:
        self._live.stop()

    def _render(self) -> "RenderableType":
        from rich.text import Text

        progress, received = self._latest
        limit = "" if progress.stage in (Stage.COMPILING, Stage.STARTING) else self._limit
        clock = f"{progress.seconds + monotonic() - received:3.0f}{limit} s  "
        text = STOPPING if self._stop.is_set() else describe(progress)
        self._spinner.update(text=Text(self._note) if self._note else Text.assemble((clock, "dim"), text))
        return self._spinner
