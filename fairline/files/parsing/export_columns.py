"""The columns of a planner's own export: other names, and dates that stand apart from their times."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from fairline.files.parsing.cells import keyword, narrow
from fairline.files.parsing.grid import GridRow, Unreadable
from fairline.files.parsing.header import column_names
from fairline.files.parsing.moments import CLOCK, date_part, is_whole_day

_STARTS = ("start", "report", "begin", "check_in", "checkin", "sign_on", "departure", "dep", "from", "std")
_ENDS = ("end", "release", "finish", "check_out", "checkout", "sign_off", "arrival", "arr", "to", "sta")
_PAIRING = (
    "pairing",
    "pairing_id",
    "pairing_no",
    "pairing_number",
    "trip",
    "trip_id",
    "sequence",
    "rotation",
)
_CREW = ("crew", "crew_id", "employee", "employee_id", "employee_number", "staff_no", "staff_id", "member")
# These are only proposed, since the planner must confirm what such a column means.
_USUAL = {
    "id": (*_PAIRING, *_CREW, "number", "no", "name"),
    "pairing": (*_PAIRING, "id"),
    "crew": (*_CREW, "id", "name"),
    "start": _STARTS,
    "end": _ENDS,
    "credit": ("credit_time", "total_credit", "pay", "cr", "block"),
    "kind": ("code", "type", "activity", "leave_type", "leave_code", "reason"),
    "flight": ("flight_no", "flight_number", "flt"),
    "from": ("origin", "orig", "dep"),
    "to": ("destination", "dest", "arr"),
}
_DURATION = re.compile(
    "tafb|block|blk|duty$|duty_(time|h)|fdp|credit|hours|length|duration|rest|flight_time|away|pay"
)


def lines_to_add(lines: Iterable[str]) -> str:
    return "check these lines, and add them to the rules:" + "".join(f"\n    {line}" for line in lines)


def time_parts(moments: Sequence[str]) -> list[str]:
    return [f"{name}_{part}" for name in moments for part in ("date", "time")] + ["date"] * bool(moments)


@dataclass(frozen=True)
class Export:
    """`mapped` gives the planner's heading for columns of ours. `moments` are the columns that hold times."""

    title: str
    mapped: Mapping[str, str]
    moments: Sequence[str]

    @property
    def headings(self) -> list[str]:
        """Further names by which to know the header."""
        return [*map(keyword, self.mapped.values()), *time_parts(self.moments)]

    def positions(self, header: GridRow, known: Sequence[str]) -> dict[str, int]:
        """Where the mapped columns and the parts of times are, and a stand-in for a time in parts."""
        names, written = column_names(header.cells), list(map(keyword, header.cells))
        found = {
            ours: written.index(keyword(theirs))
            for ours, theirs in self.mapped.items()
            if written.count(keyword(theirs)) == 1
        }
        free = {
            re.sub(r"[\W_]", "", name): at
            for at, name in enumerate(names)
            if name not in known and at not in found.values()
        }
        for moment in self.moments:
            usual = {"start": _STARTS, "end": _ENDS}.get(moment, ())
            stems = [moment, *(stem for stem in usual if stem not in self.moments)]
            for part in ("date", "time"):
                spellings = (each.replace("_", "") for stem in stems for each in (stem + part, part + stem))
                if (at := next((free[each] for each in spellings if each in free), None)) is not None:
                    found.setdefault(f"{moment}_{part}", at)
            if moment not in names and (
                parts := [found[each] for each in (f"{moment}_time", f"{moment}_date") if each in found]
            ):
                found.setdefault(moment, parts[0])
        if "date" in free and (self.moments or self.title == "pins"):
            found.setdefault("date", free["date"])
        if self.title == "activities" and "date" in found and not {"start", "end"} & {*names, *found}:
            found["start"] = found["end"] = found["date"]  # A day a row.
        return found

    def remedy(self, header: GridRow, missing: Sequence[str], taken: Iterable[int]) -> str:
        """The lines that would map the missing columns."""
        used = set(taken)
        free = {keyword(cell): cell for at, cell in enumerate(header.cells) if at not in used}
        lines = []
        for name in missing:
            likely = [
                *(each for each in _USUAL.get(name, ()) if each in free),
                *(each for each in free if name in each),
            ]
            lines.append(self._line(name, free.pop(likely[0]) if likely else "your heading"))
        return lines_to_add(lines)

    def dropped_times(
        self, header: GridRow, body: Sequence[GridRow], positions: Mapping[str, int]
    ) -> list[str]:
        """The lines that would map unread columns of clock times, where pairings or legs have only dates."""

        def column(at: int) -> Iterator[str]:
            return (cell for row in body for cell in row.cells[at : at + 1] if cell)

        timeless = [
            name
            for name in ("start", "end")
            if self.title in ("pairings", "legs", "history")
            and name in positions
            and positions.get(f"{name}_time") is None
            and all(map(is_whole_day, column(positions[name])))
        ]
        clocks = (
            heading
            for at, heading in enumerate(header.cells)
            if at not in positions.values()
            and not _DURATION.search(keyword(heading))
            and any(
                CLOCK.fullmatch(cell) and (not cell.isdigit() or _names_a_time(heading))
                for cell in column(at)
            )
        )
        return [self._line(f"{name}_time", heading) for name, heading in zip(timeless, clocks, strict=False)]

    def join(self, cells: dict[str, str]) -> None:
        """Make each time of a row whole, and remove its parts."""
        parts = {name: cells.pop(name) for name in time_parts(self.moments) if name in cells}
        shared = parts.get("date") or parts.get("start_date") or date_part(cells.get("start", ""))
        for name in self.moments:
            if (text := cells.get(name)) is None or isinstance(text, Unreadable):
                continue
            day, clock = parts.get(f"{name}_date") or shared, parts.get(f"{name}_time")
            if not text or CLOCK.fullmatch(narrow(text)):
                clock = text
            elif clock is not None and is_whole_day(text):
                day = text
            else:
                continue
            if day and clock:
                clock = clock.zfill(4) if clock.isdigit() else clock  # A spreadsheet drops the zeros.
                cells[name] = clock if date_part(clock) else f"{date_part(day) or day} {clock}"
            elif self.title == "activities" and not clock and parts:
                cells[name] = day
            elif text and not clock:
                cells[name] = Unreadable.because(text, lambda: "has an empty time of day beside it")

    def _line(self, name: str, heading: str) -> str:
        return f"columns.{self.title}.{name} = {json.dumps(heading, ensure_ascii=False)}"


def _names_a_time(heading: str) -> bool:
    return any(word in keyword(heading) for word in ("time", "show", *_STARTS, *_ENDS))
