"""Reading one fleet of the GERAD crew scheduling data (Kasirzadeh, Saddoune, Soumis and Quesnel, 2017)."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from fairline.files.errors import InputError, InputFault
from fairline.files.parsing.cells import parse_whole
from fairline.files.parsing.csv_grid import csv_grid
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.moments import parse_moment
from fairline.files.parsing.table import read_table
from fairline.files.parsing.text import read_text
from fairline_model.instance import Instance, InvalidInstance
from fairline_model.records import Leg, Member, Pairing, Rules

PAIRINGS = "initialSolution.in"
BASES = "listOfBases.csv"

_DAY_FILE = re.compile(r"day_([1-9]\d?)\.csv")
_FLEET_FOLDER = re.compile(r"instance[ _-]?(\d+)", re.IGNORECASE)
_PAIRING = re.compile(r"Pairing\s+(\d+)\s*:\s*Base\s+([^\s:]+)\s*:([^:;]*);", re.IGNORECASE)
_FRAME = re.compile(r"(Solution\s*=\s*\{|\}\s*;?)?", re.IGNORECASE)
_DEADHEAD = "TDH_"
_AIRPORTS = ("airport_dep", "airport_arr")
_MAX_BASE_CREW = 100_000


class _Leg(NamedTuple):
    departure: datetime
    arrival: datetime
    origin: str
    destination: str


class _Route(NamedTuple):
    """A pairing as the source lists it."""

    row: int
    number: str
    base: str
    legs: list[str]


def read_gerad(source: Path) -> tuple[Instance, list[str]]:
    """The fleet in that folder, and any warnings. Raises InputError with every fault."""
    folder, findings = _fleet_folder(source), Findings()
    days, legs = _read_legs(folder, findings)
    legs_known = not findings.faults
    crew = _read_crew(folder / BASES, findings)
    bases = {member.base for member in crew}
    routes = list(_read_routes(folder / PAIRINGS, findings))
    prefix = _id_prefix(folder)
    # Where a day could not be read, its legs would all seem to be lacking.
    flyable = [route for route in routes if legs_known and _check(route, legs, folder / PAIRINGS, findings)]
    for base, row in {route.base: route.row for route in reversed(routes) if route.base not in bases}.items():
        findings.warn(
            folder / PAIRINGS, row, f"{BASES} gives {base} no crew, so its pairings cannot be covered"
        )
    warnings = findings.conclude()

    flyable.sort(key=lambda route: (legs[route.legs[0].removeprefix(_DEADHEAD)].departure, route.number))
    rules = Rules(start=min(leg.departure for leg in legs.values()).date(), days=days, min_credit=0)
    pairings = [_pairing(route, legs, prefix) for route in flyable]
    flown = [(route.row, leg) for route in flyable for leg in _route_legs(route, legs, prefix)]
    rows = {"pairings": [route.row for route in flyable], "legs": [row for row, _ in flown]}
    try:
        return Instance(rules, pairings, crew, legs=[leg for _, leg in flown]), warnings
    except InvalidInstance as error:
        raise InputError(
            [
                InputFault(str(folder / PAIRINGS), rows[fault.table][fault.index], fault.cause)
                if fault.table in rows and fault.index is not None
                else InputFault(str(folder), None, fault.cause)
                for fault in error.faults
            ]
        ) from None


def _fleet_folder(source: Path) -> Path:
    """The authors' archive wraps most fleets in a second folder."""
    try:
        inside = {path.name for path in source.iterdir()}
    except OSError as error:
        cause = f"this must be the folder of one fleet, unpacked: {error.strerror}"
        raise InputError([InputFault(str(source), None, cause)]) from None
    if inside & {PAIRINGS, BASES}:
        return source
    fleets = sorted({path.parent for name in (PAIRINGS, BASES) for path in source.glob(f"*/{name}")})
    if len(fleets) == 1 and not any(map(_FLEET_FOLDER.fullmatch, inside - {fleets[0].name})):
        return fleets[0]
    if names := sorted({fleet.name for fleet in fleets} | set(filter(_FLEET_FOLDER.fullmatch, inside))):
        cause = f"name the folder of one fleet; this holds {', '.join(names)}"
    else:
        cause = f"this is not a GERAD fleet, which has {PAIRINGS}, {BASES} and day_N.csv"
    raise InputError([InputFault(str(source), None, cause)])


def _id_prefix(folder: Path) -> str:
    folder = folder.resolve()
    match = _FLEET_FOLDER.fullmatch(folder.name) or _FLEET_FOLDER.fullmatch(folder.parent.name)
    return f"F{match[1]}-" if match else "F-"


def _read_legs(folder: Path, findings: Findings) -> tuple[int, dict[str, _Leg]]:
    """The number of days, and each leg by its name."""
    days = max(
        (int(match[1]) for path in folder.iterdir() if (match := _DAY_FILE.fullmatch(path.name))), default=1
    )
    columns = ("#leg_nb", "date_dep", "hour_dep", "date_arr", "hour_arr")
    legs: dict[str, _Leg] = {}
    for day in range(1, days + 1):
        table = read_table(csv_grid(folder / f"day_{day}.csv"), columns, _AIRPORTS, findings, foreign=True)
        for row in table.rows:
            if row.ragged or not table.columns.issuperset(columns):
                continue
            name = row.cells["#leg_nb"]
            try:
                if not name or name in legs:
                    raise ValueError(f"the leg {name!r} is repeated" if name else "the leg has no name")
                legs[name] = _leg(row.cells)
            except ValueError as error:
                findings.fault(table.path, row.number, str(error))
    return days, legs


def _leg(cells: Mapping[str, str]) -> _Leg:
    moments = []
    for event, end in (("departure", "dep"), ("arrival", "arr")):
        text = f"{cells[f'date_{end}']} {cells[f'hour_{end}']}"
        try:
            moments.append(parse_moment(text))
        except ValueError as error:
            raise ValueError(f"the {event} {text!r} {error}") from None
        if moments[-1].tzinfo or moments[-1].second or moments[-1].microsecond:
            raise ValueError(f"the {event} {text!r} must be in whole minutes, with no offset")
    leg = _Leg(moments[0], moments[1], *(cells.get(name, "") for name in _AIRPORTS))
    if leg.arrival <= leg.departure:
        raise ValueError(f"the arrival {leg.arrival:%Y-%m-%d %H:%M} is not after the departure")
    return leg


def _read_crew(path: Path, findings: Findings) -> list[Member]:
    """The column that marks a base goes by several names, and the head count says as much."""
    table = read_table(csv_grid(path), ("airport", "nbemployees"), (), findings, foreign=True)
    sizes: dict[str, int] = {}
    for row in table.rows:
        if row.ragged or len(table.columns) < 2:
            continue
        airport, count = row.cells["airport"], row.cells["nbemployees"]
        if not airport or airport in sizes:
            findings.fault(
                path, row.number, f"the airport {airport!r} is {'repeated' if airport else 'empty'}"
            )
        try:
            if not 0 <= (size := parse_whole(count)) <= _MAX_BASE_CREW:
                raise ValueError(f"is not from 0 to {_MAX_BASE_CREW}")
            sizes[airport] = size
        except ValueError as error:
            findings.fault(path, row.number, f"the number of employees {count!r} {error}")
    return [
        Member(f"{base}-{number:03}", base) for base, size in sizes.items() for number in range(1, size + 1)
    ]


def _read_routes(path: Path, findings: Findings) -> Iterator[_Route]:
    try:
        lines = [line.strip() for line in read_text(path).split("\n")]
    except InputError as error:
        findings.faults += error.faults
        return
    numbers = set()
    for row, line in enumerate(lines, 1):
        if _FRAME.fullmatch(line):
            continue
        match = _PAIRING.fullmatch(line)
        if not match or not all(legs := [name.strip() for name in match[3].split(",")]):
            findings.fault(
                path, row, "expected a line such as 'Pairing 1 : Base BASE1 : LEG_01_0 , LEG_01_1;'"
            )
        elif match[1] in numbers:
            findings.fault(path, row, f"pairing {match[1]} is repeated")
        else:
            numbers.add(match[1])
            yield _Route(row, match[1], match[2], legs)
    if not numbers:
        findings.fault(path, None, "the file lists no pairings")
    elif not next(filter(None, reversed(lines))).startswith("}"):
        findings.fault(path, None, "the file does not end with '};', so it may have been cut short")


def _check(route: _Route, legs: Mapping[str, _Leg], path: Path, findings: Findings) -> bool:
    """Whether the route has a start and an end. A leg lacking between them only costs its credit."""
    names = [name.removeprefix(_DEADHEAD) for name in route.legs]
    before = len(findings.faults)
    for name in dict.fromkeys(name for name in names if name not in legs):
        lacking = f"pairing {route.number} names {name}, which no day lists"
        if name in (names[0], names[-1]):
            findings.fault(path, route.row, f"{lacking}, so its start or end is unknown")
        else:
            findings.warn(path, route.row, f"{lacking}; its credit leaves that leg out")
    for earlier, later in pairwise(name for name in names if name in legs):
        if legs[later].departure < legs[earlier].arrival:
            findings.fault(
                path, route.row, f"in pairing {route.number}, {later} leaves before {earlier} lands"
            )
    return len(findings.faults) == before


def _pairing(route: _Route, legs: Mapping[str, _Leg], prefix: str) -> Pairing:
    flown = [legs[name] for name in route.legs if name in legs]
    aboard = [legs[leg] for name in route.legs if (leg := name.removeprefix(_DEADHEAD)) in legs]
    # Flight time plus half of deadhead time, rounded half up.
    credit = (_minutes(flown) + _minutes(aboard) + 1) // 2
    return Pairing(prefix + route.number, aboard[0].departure, aboard[-1].arrival, credit, route.base)


def _route_legs(route: _Route, legs: Mapping[str, _Leg], prefix: str) -> Iterator[Leg]:
    for name in route.legs:
        if leg := legs.get(flight := name.removeprefix(_DEADHEAD)):
            departure, arrival, origin, destination = leg
            yield Leg(prefix + route.number, flight, origin, destination, departure, arrival, name != flight)


def _minutes(legs: Sequence[_Leg]) -> int:
    return sum((leg.arrival - leg.departure) // timedelta(minutes=1) for leg in legs)
