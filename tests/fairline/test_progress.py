import io
import threading

import pytest
from rich.console import Console

from fairline import BidPolicy, Progress, Stage
from fairline.cli.progress import COMPILING, STOPPING, LiveDisplay, PlainDisplay, describe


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


@pytest.mark.parametrize(
    ("policy", "shortfall", "bound", "text"),
    [
        (BidPolicy.FAIR, 11.74, 10.29, "shortfall 11.7%, bound 10.2%; inequity 40.0"),
        (BidPolicy.FAIR, 11.74, None, "shortfall 11.7%; inequity 40.0"),
        (BidPolicy.TOTAL, 11.74, 6200.0, "points 6,100, bound 6,200; inequity 40.0"),
        (BidPolicy.SENIORITY, 11.74, 10.29, "points 6,100, shortfall 11.7%; inequity 40.0"),
        (None, 11.74, None, "points 6,100, shortfall 11.7%; inequity 40.0"),
        (None, None, None, "inequity 40.0, bound 1.0"),
        (BidPolicy.FAIR, None, None, "inequity 40.0, bound 1.0"),
    ],
)
def test_with_bids_the_figure_that_is_being_improved_comes_first(policy, shortfall, bound, text):
    bids = {"bid_policy": policy, "points": 6100, "shortfall": shortfall, "bid_bound": bound}
    progress = Progress(stage=Stage.BIDDING, seconds=1, inequity=40, lower_bound=1, **bids)
    assert describe(progress) == f"bidding: {text}"
