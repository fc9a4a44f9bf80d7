"""A planner's own column names and leave codes, which the rules map to ours."""

import json
import re
from collections.abc import Iterator, Mapping

from fairline.files.errors import Place
from fairline.files.parsing.cells import keyword, parse_kind
from fairline.files.parsing.export_columns import lines_to_add, time_parts
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.grid import Unreadable
from fairline.files.parsing.moments import parse_moment
from fairline.files.parsing.table import Table
from fairline.files.readers.rule_entries import Entry
from fairline.files.tables import FORMATS, TITLES
from fairline_model.records import ActivityKind

# The last such word counts, because a line that is pasted under a TOML heading takes that as a prefix.
_MAPPING = re.compile(r"(?:.*\.)?(columns|codes)\.(.+)", re.IGNORECASE)
_LIKELY_KINDS = {
    ActivityKind.ABSENT: "unpaid|lwop|loa|absen.*",
    ActivityKind.VACATION: "annual|vac.*|holidays?|leave|a/?l|pto",
    ActivityKind.DUTY: "train.*|trg|sim.*|standby|sby|reserve|rsv|office|ground",
    ActivityKind.DAY_OFF: "off|r?d/?o",
}


def read_mappings(
    place: Place, entries: list[Entry], findings: Findings
) -> tuple[list[Entry], dict[str, dict[str, str]], dict[str, str]]:
    """The other entries, the columns by table, and the codes."""
    others = []
    columns: dict[str, dict[str, str]] = {}
    codes: dict[str, str] = {}
    for entry in entries:
        is_table = isinstance(entry.value, dict) and keyword(entry.name) in ("columns", "codes")
        for name, value, row in _flattened(entry) if is_table else [entry]:
            if not (match := _MAPPING.fullmatch(name)):
                others.append(Entry(name, value, row))
                continue
            key, text = match[2].strip(' "'), str(value).strip(' "')
            try:
                if match[1].lower() == "codes":
                    _add(codes, keyword(key), _kind(text))
                else:
                    table, column = _column(key)
                    _add(columns.setdefault(table, {}), column, text)
            except ValueError as error:
                findings.fault(place, row, f"{name} {error}")
    return others, columns, codes


def _flattened(entry: Entry) -> Iterator[Entry]:
    if not isinstance(entry.value, dict):
        yield entry
        return
    for name, value in entry.value.items():
        yield from _flattened(Entry(f"{entry.name}.{name}", value, entry.row))


def _add(mapping: dict[str, str], key: str, value: str) -> None:
    if mapping.setdefault(key, value) != value:
        raise ValueError("is given twice")


def _kind(text: str) -> str:
    try:
        return parse_kind(text)
    except ValueError as error:
        raise ValueError(f"is set to {text!r}, which {error}") from None


def _column(key: str) -> tuple[str, str]:
    title, _, column = map(keyword, key.partition("."))
    if not (table := next((name for name in TITLES if TITLES[name] == title), None)):
        raise ValueError(f"names no table; the tables are {', '.join(TITLES.values())}")
    known = [*FORMATS[table].columns, *time_parts(FORMATS[table].columns_parsed_by(parse_moment))]
    if column not in known:
        raise ValueError(f"names no column; those of {title} are {', '.join(known)}")
    return table, column


def apply_codes(activities: Table, codes: Mapping[str, str], findings: Findings) -> None:
    """Replace each code by its kind, which is kept under `code`. One fault lists those that have none."""
    unknown: dict[str, tuple[int, str]] = {}
    for number, cells, ragged in activities.rows:
        if ragged or not (code := cells.get("kind")) or isinstance(code, Unreadable):
            continue
        if keyword(code) in codes:
            cells.update(kind=codes[keyword(code)], code=code)
        elif keyword(code) not in tuple(ActivityKind):
            unknown.setdefault(keyword(code), (number, code))
            cells["kind"] = Unreadable(code)
    if unknown:
        number, code = min(unknown.values())
        lines = [
            f'codes.{json.dumps(each, ensure_ascii=False)} = "{_likely_kind(each)}"'
            for _, each in unknown.values()
        ]
        cause = f"the kind {code!r} is not one of {', '.join(ActivityKind)}"
        findings.fault(activities.path, number, f"{cause}; {lines_to_add(lines)}")


def _likely_kind(code: str) -> ActivityKind:
    words = keyword(code).split("_")
    likely = (
        kind for kind, usual in _LIKELY_KINDS.items() if any(re.fullmatch(usual, word) for word in words)
    )
    return next(likely, ActivityKind.UNAVAILABLE)
