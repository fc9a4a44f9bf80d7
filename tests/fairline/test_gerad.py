from csv import DictReader
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import pytest

from fairline.files.errors import InputError
from fairline.files.readers.gerad import read_gerad
from fairline.files.readers.instance import read_instance
from fairline_model.records import Member, Pairing, Rules

HEADER = "#leg_nb , airport_dep , date_dep , hour_dep , airport_arr , date_arr , hour_arr\n"
FLEET = {
    "day_1.csv": HEADER
    + "LEG_01_0 , HUB , 2010-06-01 , 08:00 , OUT , 2010-06-01 , 09:01\n"
    + "LEG_01_1 , OUT , 2010-06-01 , 23:00 , FAR , 2010-06-02 , 00:30\n",
    "day_2.csv": HEADER
    + "LEG_02_0 , FAR , 2010-06-02 , 12:00 , HUB , 2010-06-02 , 14:00\n"
    + "LEG_02_1 , HUB , 2010-06-02 , 15:00 , HUB , 2010-06-02 , 15:45\n",
    "listOfBases.csv": "airport , status , nbEmployees\nHUB , 1 ,  2\nOUT , 0 , 0\n",
    "initialSolution.in": "Solution = {\n\n"
    "Pairing 1 : Base HUB : LEG_02_1;\n\n"
    "Pairing 2 : Base HUB : TDH_LEG_01_0 , LEG_01_1 , LEG_02_0;\n\n"
    "};\n",
}


def write_fleet(folder: Path, *changes: tuple[str, str], encoding: str = "utf-8") -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in FLEET.items():
        for old, new in changes:
            text = text.replace(old, new)
        (folder / name).write_bytes(text.encode(encoding))
    return folder


def faults(source: Path) -> list[tuple[str, int | None, str]]:
    with pytest.raises(InputError) as caught:
        read_gerad(source)
    return [(Path(fault.file).name, fault.row, fault.cause) for fault in caught.value.faults]


def test_a_fleet_becomes_pairings_in_time_order_with_half_credit_for_deadheads(tmp_path: Path) -> None:
    month, warnings = read_gerad(write_fleet(tmp_path / "instance9"))
    assert month.rules == Rules(date(2010, 6, 1), 2, min_credit=0)
    assert month.pairings == (
        Pairing("F9-2", datetime(2010, 6, 1, 8), datetime(2010, 6, 2, 14), 31 + 90 + 120, "HUB"),
        Pairing("F9-1", datetime(2010, 6, 2, 15), datetime(2010, 6, 2, 15, 45), 45, "HUB"),
    )
    assert month.crew == (Member("HUB-001", "HUB"), Member("HUB-002", "HUB"))
    assert [(leg.pairing, leg.flight, leg.origin, leg.destination, leg.deadhead) for leg in month.legs] == [
        ("F9-2", "LEG_01_0", "HUB", "OUT", True),
        ("F9-2", "LEG_01_1", "OUT", "FAR", False),
        ("F9-2", "LEG_02_0", "FAR", "HUB", False),
        ("F9-1", "LEG_02_1", "HUB", "HUB", False),
    ]
    assert (month.legs[1].start, month.legs[1].end) == (datetime(2010, 6, 1, 23), datetime(2010, 6, 2, 0, 30))
    assert warnings == []


@pytest.mark.parametrize(
    ("inner", "first_id"), [("instance9/instance9", "F9-2"), ("instance9/data", "F9-2"), ("a/b", "F-2")]
)
def test_the_fleet_may_sit_one_folder_deeper(tmp_path: Path, inner: str, first_id: str) -> None:
    month, _ = read_gerad(write_fleet(tmp_path / inner).parent)
    assert month.pairings[0].id == first_id


def test_other_headers_and_encodings_read_alike(tmp_path: Path) -> None:
    saved = write_fleet(tmp_path / "a", ("status", "isBase"), ("\n", "\r\n"), encoding="utf-16")
    assert read_gerad(saved) == read_gerad(write_fleet(tmp_path / "b"))


def test_a_lacking_middle_leg_is_a_warning_and_earns_nothing(tmp_path: Path) -> None:
    month, (warning,) = read_gerad(write_fleet(tmp_path, (", LEG_01_1 ,", ", LEG_01_7 ,")))
    assert "initialSolution.in, row 5: pairing 2 names LEG_01_7" in warning
    assert month.pairings[0].credit == 31 + 120


def test_a_base_without_crew_is_one_warning(tmp_path: Path) -> None:
    _, (warning,) = read_gerad(write_fleet(tmp_path, ("Base HUB", "Base OUT")))
    assert "row 3: listOfBases.csv gives OUT no crew" in warning


@pytest.mark.parametrize(
    ("old", "new", "file", "row", "cause"),
    [
        ("08:00", "8 o'clock", "day_1.csv", 2, "the departure"),
        ("08:00", "", "day_1.csv", 2, "the departure"),
        ("08:00", "08:00Z", "day_1.csv", 2, "no offset"),
        ("09:01", "07:00", "day_1.csv", 2, "not after the departure"),
        ("LEG_02_1 , HUB", "LEG_01_0 , HUB", "day_2.csv", 3, "repeated"),
        ("nbEmployees", "staff", "listOfBases.csv", 1, "missing"),
        (" ,  2\n", " , two\n", "listOfBases.csv", 2, "not a whole number"),
        (" ,  2\n", " , -2\n", "listOfBases.csv", 2, "not from 0"),
        ("OUT , 0", "HUB , 0", "listOfBases.csv", 3, "repeated"),
        ("Pairing 2", "Pairing 1", "initialSolution.in", 5, "repeated"),
        ("LEG_02_1;", ";", "initialSolution.in", 3, "expected a line"),
        ("LEG_02_0;", "LEG_02_9;", "initialSolution.in", 5, "start or end is unknown"),
        ("23:00", "09:00", "initialSolution.in", 5, "LEG_01_1 leaves before LEG_01_0 lands"),
        ("2010-06-02 , 15:45", "2011-06-02 , 15:45", "initialSolution.in", 3, "63 days"),
        ("};", "", "initialSolution.in", None, "cut short"),
    ],
)
def test_a_fault_names_file_row_and_cause(tmp_path: Path, old, new, file, row, cause) -> None:
    (fault,) = faults(write_fleet(tmp_path, (old, new)))
    assert fault[:2] == (file, row)
    assert cause in fault[2]


def test_all_faults_come_at_once_without_their_echoes(tmp_path: Path) -> None:
    write_fleet(tmp_path, ("12:00", "noon"), ("Pairing 1", "Pairing one"))
    (tmp_path / "day_1.csv").unlink()
    (tmp_path / "listOfBases.csv").unlink()
    assert [fault[:2] for fault in faults(tmp_path)] == [
        ("day_1.csv", None),
        ("day_2.csv", 2),
        ("initialSolution.in", 3),
        ("listOfBases.csv", None),
    ]


def test_a_source_that_is_not_one_fleet(tmp_path: Path) -> None:
    assert "not a GERAD fleet" in faults(tmp_path)[0][2]
    assert "folder of one fleet" in faults(tmp_path / "absent")[0][2]
    write_fleet(tmp_path / "instance1")
    write_fleet(tmp_path / "instance2" / "instance2")
    assert "instance1, instance2" in faults(tmp_path)[0][2]
    assert "folder of one fleet" in faults(tmp_path / "instance1" / "day_1.csv")[0][2]


@pytest.mark.parametrize("fleet", range(1, 8))
def test_the_published_fleets(shared_data: Path, fleet: int) -> None:
    month, warnings = read_gerad(shared_data / "gerad" / f"instance{fleet}")
    expected, _ = read_instance(shared_data / "instances" / f"fleet-{fleet}")
    assert replace(month, legs=()) == expected
    with (shared_data / "instances" / f"fleet-{fleet}-bids" / "legs.csv").open() as file:
        stated = {
            (row["pairing"], row["flight"], row["to"], bool(row["deadhead"])) for row in DictReader(file)
        }
    assert {(leg.pairing, leg.flight, leg.destination, leg.deadhead) for leg in month.legs} == stated
    assert ["pairing 134 names LEG_31_38" in warning for warning in warnings] == [True] * (fleet == 3)
