import io
import threading

from rich.console import Console

from fairline import Progress, Stage
from fairline.cli.progress import COMPILING, STOPPING, LiveDisplay, PlainDisplay


def test_plain_lines_show_each_stage_and_do_not_flood_a_log(capsys):
    display = PlainDisplay()
    display.show(Progress(stage=Stage.COMPILING, seconds=0))
    display.show(Progress(stage=Stage.TABU, seconds=0.1))
    for seconds, inequity in ((0.2, 90), (0.3, 80), (1.5, 70), (5, 70), (12, 70)):
        display.show(Progress(stage=Stage.ANNEALING, seconds=seconds, inequity=inequity, lower_bound=1.29))
    assert capsys.readouterr().err.splitlines() == [
        f"   0.0 s  {COMPILING}",
        "   0.1 s  tabu: no complete roster yet",
        "   0.2 s  annealing: inequity 90.0, bound 1.2",
        "   1.5 s  annealing: inequity 70.0, bound 1.2",
        "  12.0 s  annealing: inequity 70.0, bound 1.2",
    ]


def test_a_terminal_shows_stage_inequity_and_limit_and_then_that_it_is_stopping():
    screen, stop = io.StringIO(), threading.Event()
    console = Console(file=screen, force_terminal=True, width=100, _environ={"TERM": "xterm"})
    display = LiveDisplay(console, stop, time_limit=60)
    display.show(Progress(stage=Stage.ANNEALING, seconds=3, base="[bold]", inequity=12.34))
    stop.set()
    display.show(Progress(stage=Stage.BOUNDING, seconds=4))
    display.close()
    for text in (" of 60 s", "annealing [bold]: inequity 12.3", STOPPING):
        assert text in screen.getvalue()
