"""Each message names the remedy, and following it ends the message."""

import pytest
from typer.testing import CliRunner

from fairline.cli import app

RULES = "start = 2000-01-01\ndays = 31\nmin_credit = 0\nend_date = 'included'\n"
TIMES = "2000-01-28 08:00,2000-01-28 20:00,300"
MONTH = {
    "pairings.csv": f"id,start,end,credit\nT1,{TIMES}\n",
    "crew.csv": "id\nann\nbob\n",
    "rules.toml": RULES,
}
RANKED = {
    "crew.csv": "id,rank\nann,CA\nbob,FO\n",
    "pairings.csv": f"id,start,end,credit,ranks\nT1,{TIMES},CA FO\n",
}


def activity(kind, start="2000-01-01", end="2000-01-21"):
    return {"activities.csv": f"crew,kind,start,end\nann,{kind},{start},{end}\n"}


def complaints(folder, files):
    for name, text in (MONTH | files).items():
        (folder / name).write_text(text)
    return CliRunner().invoke(app, ["check", str(folder)]).stderr


MORNING = ("2000-01-05 08:00", "2000-01-05 13:00")
CASES = {
    "kind absent": (activity("day_off"), activity("absent")),
    "kind unavailable": (activity("day_off", *MORNING), activity("unavailable", *MORNING)),
    "vacation_credit_by_fte = true": (
        {**activity("vacation"), "crew.csv": "id,fte\nann,0.5\nbob,1\n"},
        {"rules.toml": RULES + "vacation_credit_by_fte = true\n"},
    ),
    "column ranks, such as 'CA FO'": (
        {**RANKED, "pairings.csv": f"id,start,end,credit,crew_needed\nT1,{TIMES},2\n"},
        RANKED,
    ),
    "CA and FO look like ranks": (
        {
            "crew.csv": "id,qualifications\nann,CA\nbob,FO\n",
            "pairings.csv": f"id,start,end,credit,requires\nT1,{TIMES},CA\nT2,{TIMES},FO\n",
        },
        RANKED,
    ),
}


@pytest.mark.parametrize("remedy", CASES)
def test_a_workaround_is_told_its_setting(tmp_path, remedy):
    before, mended = CASES[remedy]
    assert remedy in complaints(tmp_path, before)
    assert complaints(tmp_path, before | mended) == ""


def test_lines_to_add_can_be_pasted_from_the_terminal(tmp_path):
    _, *lines = complaints(tmp_path, activity("ANNUAL")).splitlines()
    assert complaints(tmp_path, {**activity("ANNUAL"), "rules.toml": RULES + "\n".join(lines)}) == ""
