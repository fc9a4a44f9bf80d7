"""Reading an instance from a folder or a workbook."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cache, partial
from pathlib import Path
from typing import Any

from fairline.files.parsing.bid_cells import parse_day, parse_seniority, seniority_if_any
from fairline.files.parsing.cells import keyword
from fairline.files.parsing.conventions import DATED, H_MM, HHMM, HOURS, Conventions
from fairline.files.parsing.credit import MIXED, evident_unit, parse_minutes
from fairline.files.parsing.date_order import proven_orders
from fairline.files.parsing.export_columns import Export
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.grid import Grid
from fairline.files.parsing.ids import restore_ids
from fairline.files.parsing.ledger_cells import decimal_mark, parse_ahead
from fairline.files.parsing.limit_cells import parse_measure
from fairline.files.parsing.moments import parse_moment
from fairline.files.parsing.table import Table
from fairline.files.readers.bases import check_limits, localise, rule_parsers
from fairline.files.readers.bids import needs_seniority, refuse_unread_dates, respell_values
from fairline.files.readers.dated_ids import date_bids, date_pairings, date_references, refuse_repeats
from fairline.files.readers.ledger import respell_measures
from fairline.files.readers.mappings import apply_codes
from fairline.files.readers.model_faults import place_faults
from fairline.files.readers.records import Records, read_records, table_of
from fairline.files.readers.rules import StatedRules, read_rules
from fairline.files.readers.sources import Source, open_source
from fairline.files.readers.suspect_credit import question_credit
from fairline.files.readers.suspect_input import warn_of_suspect_input
from fairline.files.readers.whole_days import close_periods
from fairline.files.tables import FORMATS, TITLES, Parser, TableFormat
from fairline_model.instance import Instance, InvalidInstance
from fairline_model.measure_names import MEASURES
from fairline_model.records import Activity, Rules


@dataclass(frozen=True)
class Draft:
    """A month's records as read, which may not make a valid instance."""

    source: Source
    stated: StatedRules
    read: Mapping[str, Records[Any]]
    findings: Findings

    def checked(self) -> tuple[Instance, list[str]]:
        read, findings = self.read, self.findings
        try:
            instance = Instance(self.stated.rules, **{name: table.records for name, table in read.items()})
        except InvalidInstance as error:
            place_faults(error.faults, self.stated, read, findings)
            findings.conclude()
            raise
        if not findings.faults:
            for name in ("pairings", "activities"):
                question_credit(read[name], _stated_unit(read[name].table, self.stated.conventions), findings)
            warn_of_suspect_input(instance, read, findings)
        return instance, findings.conclude()


def read_instance(path: Path) -> tuple[Instance, list[str]]:
    """The instance and any warnings. Raises InputError with every fault of every file."""
    return read_draft(path).checked()


def read_draft(path: Path) -> Draft:
    findings = Findings()
    source = open_source(path, findings)
    stated = read_rules(source.rules, findings)
    rules, conventions = stated.rules, stated.conventions
    tables = _read_tables(source, rules, conventions, findings)
    parsers = _parsers(tables, rules if stated.dated else None, conventions)
    parsers["base_rules"] = rule_parsers(conventions)
    if not needs_seniority(rules, tables["base_rules"]):
        parsers["crew"] = {parse_seniority: seniority_if_any}
    refuse_unread_dates(tables["bids"], findings)
    respell_values(tables, findings)
    apply_codes(tables["activities"], conventions.codes, findings)
    own = _own_measures(tables)
    respell_measures(tables["ledger"], own)
    parsers["ledger"] = {
        parse_ahead: partial(parse_ahead, mark=decimal_mark(tables["ledger"].column("ahead")))
    }
    read = {
        name: read_records(tables[name], form, parsers.get(name, {}), findings, own)
        for name, form in FORMATS.items()
    }
    check_limits(stated, read["base_rules"], findings)
    if stated.dated:
        localise(read, rules, findings)
    if conventions.pairing_ids == DATED:
        numbered = date_pairings(read["pairings"])
        for name in ("pins", "legs"):
            date_references(read[name], numbered, parsers["pairings"][parse_moment], findings)
        date_bids(read["bids"], numbered, findings)
    else:
        refuse_repeats(read["pairings"], findings)
    close_periods(read["activities"], conventions.end_date, findings)
    _require_credit_for_work(read["activities"], findings)
    return Draft(source, stated, read, findings)


def _read_tables(
    source: Source, rules: Rules, conventions: Conventions, findings: Findings
) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    ids: dict[str, set[str]] = {}
    # The tables that name measures say which columns of the pairings are read.
    naming = [name for name, form in FORMATS.items() if form.columns_parsed_by(parse_measure)]
    for name in dict.fromkeys(("base_rules", "crew", *naming, "pairings", *FORMATS)):
        form = FORMATS[name]
        targets = {heading: column.refers_to for heading, column in form.columns.items() if column.refers_to}
        known = frozenset().union(*ids.values()) if targets else frozenset()
        own = _own_measures(tables) if name == "pairings" else ()
        export = Export(TITLES[name], conventions.columns.get(name, {}), form.columns_parsed_by(parse_moment))
        grid = source.grid(name, conventions, known)
        if name == "crew" and not needs_seniority(rules, tables["base_rules"]):
            form = _without_unreadable_seniority(form, source.grid(name, conventions, known), export)
        table = tables[name] = table_of(form, grid, findings, export, own)
        ids[name] = set(table.column("id"))
        for heading, target in targets.items():
            # A limit may be for a qualification, which must not be taken for what is left of an id.
            tags = " ".join(tables[target].column("qualifications")).split() if name == "limits" else ()
            restore_ids(table, heading, ids[target].union(tags), findings)
    return tables


def _without_unreadable_seniority(form: TableFormat, grid: Grid | None, export: Export) -> TableFormat:
    """A column that no policy needs must not spoil the month, even if it is there twice or holds errors."""
    table_of(form, grid, trial := Findings(), export)
    if not trial.faults:
        return form
    return form._replace(columns={name: each for name, each in form.columns.items() if name != "seniority"})


def _own_measures(tables: Mapping[str, Table]) -> list[str]:
    """The measures named so far that are a planner's own. Each is respelt as it was first written."""
    spellings: dict[str, str] = {}
    for name, table in tables.items():
        for heading in FORMATS[name].columns_parsed_by(parse_measure):
            for row in table.rows:
                if (measure := keyword(row.cells.get(heading, ""))) and measure not in MEASURES:
                    row.cells[heading] = spellings.setdefault(measure, row.cells[heading])
    return list(spellings.values())


def _parsers(
    tables: Mapping[str, Table], rules: Rules | None, conventions: Conventions
) -> dict[str, Mapping[Parser, Parser]]:
    """For each table, how to read its times and credit. There are no `rules` if they give no horizon."""
    names = [
        name
        for name, form in FORMATS.items()
        if form.columns_parsed_by(parse_moment) or form.columns_parsed_by(parse_day)
    ]
    timed, past = [tables[name] for name in names], [FORMATS[name].is_past for name in names]
    orders = proven_orders(timed, past, rules) if rules else [None] * len(timed)
    units = [MIXED if table.credit_unit == HOURS else evident_unit(table.column("credit")) for table in timed]
    parsers = {}
    for name, table, order, unit in zip(names, timed, orders, units, strict=True):
        unit = _stated_unit(table, conventions) or unit or next(filter(None, units), None)
        parsers[name] = _table_parsers(conventions.date_order or order, unit, rules)
    return parsers


def _stated_unit(table: Table, conventions: Conventions) -> str | None:
    """A heading that says hours leaves open how they are written."""
    if table.credit_unit == HOURS and conventions.credit_unit in (H_MM, HHMM):
        return conventions.credit_unit
    return table.credit_unit or conventions.credit_unit


def _table_parsers(order: str | None, unit: str | None, rules: Rules | None) -> Mapping[Parser, Parser]:
    @cache  # The columns of a table share most of their times.
    def moment(text: str) -> datetime:
        return parse_moment(text, order, rules.start if rules else None)

    return {
        parse_moment: moment,
        parse_day: partial(parse_day, moment=moment),
        parse_minutes: lambda text: parse_minutes(text, unit),
    }


def _require_credit_for_work(activities: Records[Activity], findings: Findings) -> None:
    table = activities.table
    for index, activity in enumerate(() if "credit" in table.columns else activities.records):
        # A list of leave codes has no credit to give, and its duties get a warning instead.
        if (
            activity.is_work
            and (index, "kind") not in activities.unread
            and "code" not in table.rows[index].cells
        ):
            cause = f"the column 'credit' is missing, and this {activity.kind} needs it"
            findings.fault(table.path, table.rows[index].number, cause)
            return
