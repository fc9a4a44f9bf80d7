import math
from pathlib import Path

import pytest

import fairline
from benchmarks import gerad_months
from fairline_model.records import BidPolicy, Wish

DAYS, CREW = 31, 10
HEADER = "#leg_nb , airport_dep , date_dep , hour_dep , airport_arr , date_arr , hour_arr\n"


def write_fleet(folder: Path) -> None:
    """One round trip a day."""
    folder.mkdir(parents=True)
    for day in range(1, DAYS + 1):
        date = f"2000-01-{day:02}"
        leg = f"LEG_{day:02}_0 , HUB , {date} , 08:00 , HUB , {date} , 14:10\n"
        (folder / f"day_{day}.csv").write_text(HEADER + leg)
    pairings = "".join(f"Pairing {day} : Base HUB : LEG_{day:02}_0;\n" for day in range(1, DAYS + 1))
    (folder / "initialSolution.in").write_text(f"Solution = {{\n{pairings}}};\n")
    (folder / "listOfBases.csv").write_text(f"airport , status , nbEmployees\nHUB , 1 , {CREW}\n")


@pytest.fixture
def archive(tmp_path: Path) -> Path:
    """As published, all fleets but the first sit one folder deeper."""
    for number in gerad_months.FLEETS:
        folder = tmp_path / "download" / "data" / f"instance{number}"
        write_fleet(folder / folder.name if number > 1 else folder)
    return tmp_path / "download"


def build(archive: Path, out: Path, *flags: str) -> dict[str, fairline.Instance]:
    assert gerad_months.main([str(archive), str(out), "--sizes", "291", *flags]) == 0
    return {folder.name: fairline.load(folder) for folder in out.iterdir()}


def test_an_archive_becomes_fleets_with_and_without_bids_and_a_ladder(archive: Path, tmp_path: Path) -> None:
    months = build(archive, tmp_path / "out")
    fleets = {f"fleet-{number}{kind}" for number in range(1, 8) for kind in ("", "-bids")}
    assert set(months) == {*fleets, "ladder-291", "understaffed-291"}

    plain, bidding = months["fleet-2"], months["fleet-2-bids"]
    assert (len(plain.pairings), len(plain.crew), plain.bids) == (DAYS, CREW, ())
    assert {pairing.credit for pairing in plain.pairings} == {370}
    assert {pairing.credit for pairing in bidding.pairings} == {490}
    assert (bidding.rules.bid_policy, bidding.rules.max_inequity) == (BidPolicy.TOTAL, math.inf)
    wishes = [bid.wish for bid in bidding.bids]
    assert (wishes.count(Wish.FLIGHT), wishes.count(Wish.OFF)) == (3 * CREW, 3)

    ladder, short = months["ladder-291"], months["understaffed-291"]
    assert (len(ladder.pairings), len(ladder.bases), ladder.rules.min_credit) == (291, 1, 3900)
    assert {pairing.id[:2] for pairing in ladder.pairings} == {"F4", "F5", "F6", "F7"}
    assert short.pairings == ladder.pairings
    assert len(short.crew) < len(ladder.crew)


def test_the_seed_decides_the_draws(archive: Path, tmp_path: Path) -> None:
    first, again = build(archive, tmp_path / "first"), build(archive / "data", tmp_path / "again")
    other = build(archive, tmp_path / "other", "--seed", "2")
    assert first == again
    assert {name for name in first if first[name] == other[name]} == {f"fleet-{n}" for n in range(1, 8)}


def test_a_missing_fleet_or_a_used_folder_is_refused(
    archive: Path, tmp_path: Path, capsys: pytest.CaptureFixture[str]
) -> None:
    with pytest.raises(SystemExit, match="2"):
        build(archive, archive)
    assert "is not an empty folder" in capsys.readouterr().err
    (archive / "data" / "instance7").rename(tmp_path / "elsewhere")
    with pytest.raises(SystemExit, match="2"):
        build(archive, tmp_path / "out")
    assert "instance7" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
