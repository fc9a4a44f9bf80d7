"""The tables of an instance and their columns. The readers, the writer and the template follow this."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from datetime import datetime
from functools import partial
from typing import NamedTuple

from fairline.files.parsing.bid_cells import parse_day, parse_seniority, parse_wish, tidy_value
from fairline.files.parsing.cells import (
    parse_kind,
    parse_line,
    parse_share,
    parse_tags,
    parse_whole,
    parse_words,
    parse_yes,
)
from fairline.files.parsing.conventions import Conventions
from fairline.files.parsing.credit import parse_duration, parse_minutes
from fairline.files.parsing.ledger_cells import parse_ahead, parse_weight
from fairline.files.parsing.limit_cells import parse_bound, parse_measure, tidy_window
from fairline.files.parsing.moments import parse_moment
from fairline.files.parsing.rule_values import rule_value
from fairline_model.records import (
    Activity,
    Balance,
    BaseRules,
    Bid,
    LedgerEntry,
    Leg,
    Limit,
    Member,
    Pairing,
    PastDuty,
    Pin,
    Wish,
)
from fairline_model.validation import MAX_CREW_NEEDED

Parser = Callable[..., object]


class Column(NamedTuple):
    parse: Parser
    stand_in: object  # Replaces a cell that cannot be read, and is chosen to put no other row at fault.
    required: bool = True
    may_be_empty: bool = False  # Then the record has its default, or else the stand-in.
    field: str = ""  # Of the record, where that is not the column's name.
    refers_to: str = ""  # The table whose ids it holds.
    depends_on: str = ""  # A column whose cell the parser takes as well.
    is_text: bool = False  # A spreadsheet must not turn it into a number.


class TableFormat(NamedTuple):
    record: type
    columns: Mapping[str, Column]
    required: bool = False
    is_past: bool = False  # Its times come before the horizon.
    title: str = ""  # Of its file and sheet, where that is not the field of Instance.

    def field(self, column: str) -> str:
        return self.columns[column].field or column

    def columns_parsed_by(self, parser: Parser) -> list[str]:
        return [name for name, column in self.columns.items() if column.parse is parser]


def _optional(column: Column) -> Column:
    return column._replace(required=False, may_be_empty=True)


_ID = Column(parse_line, "", is_text=True)
_TEXT = _ID._replace(may_be_empty=True)
_CREW = _ID._replace(refers_to="crew")
_PAIRING = _ID._replace(refers_to="pairings")
_MOMENT = Column(parse_moment, datetime.min)
_CREDIT = Column(parse_minutes, 0)
_MINUTES = Column(parse_duration, 0, may_be_empty=True)
_TAGS = _optional(Column(parse_tags, frozenset(), is_text=True))
_MEASURE = Column(parse_measure, "", is_text=True)
_BOUND = Column(parse_bound, None, may_be_empty=True, depends_on="measure")

# By field of Instance, which also names the file and the sheet.
FORMATS: Mapping[str, TableFormat] = {
    "pairings": TableFormat(
        Pairing,
        {
            "id": _ID,
            "start": _MOMENT,
            "end": _MOMENT,
            "credit": _CREDIT,
            "base": _optional(_TEXT),
            "crew_needed": _optional(Column(parse_whole, MAX_CREW_NEEDED)),
            "requires": _TAGS,
            "rest_after": _optional(_MINUTES),
            "ranks": _optional(Column(parse_words, (), is_text=True)),
        },
        required=True,
    ),
    "crew": TableFormat(
        Member,
        {
            "id": _ID,
            "base": _optional(_TEXT),
            "name": _optional(_TEXT),
            "fte": _optional(Column(parse_share, 1.0)),
            "qualifications": _TAGS,
            "rank": _optional(_TEXT),
            "seniority": _optional(Column(parse_seniority, None)),
        },
        required=True,
    ),
    "activities": TableFormat(
        Activity,
        {
            "crew": _CREW,
            "kind": Column(parse_kind, "duty", is_text=True),
            "start": _MOMENT,
            "end": _MOMENT,
            "credit": _optional(_CREDIT),  # A list of leave needs none.
            "rest_after": _optional(_MINUTES),
        },
    ),
    "pins": TableFormat(Pin, {"pairing": _PAIRING, "crew": _CREW}),
    "legs": TableFormat(
        Leg,
        {
            "pairing": _PAIRING,
            "flight": _TEXT,
            "from": _TEXT._replace(field="origin"),
            "to": _TEXT._replace(field="destination"),
            "start": _MOMENT,
            "end": _MOMENT,
            "deadhead": _optional(Column(parse_yes, False, is_text=True)),
            "report": _optional(_MOMENT),
            "release": _optional(_MOMENT),
        },
    ),
    "history": TableFormat(
        PastDuty, {"crew": _CREW, "start": _MOMENT, "end": _MOMENT, "block": _MINUTES}, is_past=True
    ),
    "limits": TableFormat(
        Limit,
        {
            "measure": _MEASURE,
            "most": _BOUND,
            "window": _TEXT._replace(parse=tidy_window),
            "least": _optional(_BOUND),
            "crew": _optional(_CREW),
            "name": _optional(_TEXT),
        },
    ),
    "base_rules": TableFormat(
        BaseRules,
        {"base": _ID}
        | {
            rule.name: _optional(Column(partial(rule_value, rule.name, conventions=Conventions()), None))
            for rule in fields(BaseRules)[1:]
        },
        title="bases",
    ),
    "balance": TableFormat(Balance, {"measure": _MEASURE, "weight": Column(parse_weight, 0)}),
    "ledger": TableFormat(
        LedgerEntry, {"crew": _CREW, "measure": _ID, "ahead": Column(parse_ahead, 0, depends_on="measure")}
    ),
    "bids": TableFormat(
        Bid,
        {
            "crew": _CREW,
            "wish": Column(parse_wish, Wish.OFF, is_text=True),
            "value": _optional(_TEXT._replace(parse=tidy_value, depends_on="wish")),
            "start": _optional(Column(parse_day, None)),
            "end": _optional(Column(parse_day, None)),
            "points": Column(parse_whole, 0),
        },
    ),
}
TITLES = {name: form.title or name for name, form in FORMATS.items()}
