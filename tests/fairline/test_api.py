import subprocess
import sys
import threading

import pytest

import fairline
from tests.fairline.folders import EXAMPLE, RULES, week


def test_load_solve_audit_and_save(tmp_path):
    instance, events = fairline.load(str(week(tmp_path))), []
    result = fairline.solve(instance, workers=1, on_progress=events.append)
    assert (result.status, result.inequity) == ("complete", pytest.approx(10))
    assert fairline.Stage.STARTING in [event.stage for event in events]
    assert [event.inequity for event in events if event.improved][-1] == pytest.approx(10)
    fairline.save(instance, result, tmp_path / "out")
    roster = fairline.load_roster(instance, tmp_path / "out" / "assignments.csv")
    assert fairline.audit(instance, roster) == result.audit


def test_a_callback_can_stop_the_search_at_its_first_roster():
    stop = threading.Event()

    def enough(progress):
        if progress.inequity is not None:
            stop.set()

    result = fairline.solve(fairline.load(EXAMPLE), workers=1, on_progress=enough, stop=stop)
    assert (result.status, result.stop_reason) == ("complete", "interrupted")


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ({"workers": 0}, "workers"),
        ({"time_limit": -1}, "time limit"),
        ({"seed": -1}, "seed"),
        ({"method": "luck"}, "luck"),
    ],
)
def test_bad_options_are_refused(tmp_path, option, cause):
    with pytest.raises(ValueError, match=cause):
        fairline.solve(fairline.load(week(tmp_path)), **option)


def test_input_warnings_are_python_warnings_at_the_callers_line(tmp_path):
    with pytest.warns(fairline.InputWarning, match="min_rest") as caught:
        fairline.load(week(tmp_path, rules=RULES + "min_rest = 12\n"))
    assert caught[0].filename == __file__


def test_importing_and_checking_load_no_solver():
    script = (
        "import sys, fairline.cli\n"
        f"fairline.cli.app(['check', {str(EXAMPLE)!r}], standalone_mode=False)\n"
        "print(sorted({'ray', 'numba', 'highspy'} & sys.modules.keys()))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout.startswith("The instance is valid")
    assert done.stdout.endswith("\n[]\n")
