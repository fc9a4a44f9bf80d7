"""What a job adds to the progress display of a search."""

import io
import threading

from rich.console import Console

from fairline import Progress, Stage
from fairline.cli.progress import LiveDisplay, PlainDisplay


def test_plain_lines_go_on_after_a_note_even_if_the_clock_went_back(capsys):
    display = PlainDisplay()
    display.show(Progress(stage=Stage.ANNEALING, seconds=9, inequity=5))
    display.note("queued")
    display.show(Progress(stage=Stage.ANNEALING, seconds=8, inequity=5))
    assert capsys.readouterr().err.splitlines() == [
        "   9.0 s  annealing: inequity 5.0",
        "          queued",
        "   8.0 s  annealing: inequity 5.0",
    ]


def test_a_terminal_shows_a_note_as_text_until_there_is_progress():
    screen = io.StringIO()
    console = Console(file=screen, force_terminal=True, width=100, _environ={"TERM": "xterm"})
    display = LiveDisplay(console, threading.Event(), time_limit=None)
    display.note("waiting: [bold]\x07")
    display.show(Progress(stage=Stage.ANNEALING, seconds=3, inequity=5))
    display.close()
    assert "annealing: inequity 5.0" in screen.getvalue().rpartition(r"waiting: [bold]\x07")[2]
    assert r"waiting: [bold]\x07" in screen.getvalue()
