"""The names and versions of Fairline's files."""

from fairline.files.tables import TITLES

INSTANCE_FORMAT = 1
RESULT_FORMAT = 1

RULES = "rules.toml"
TABLES = {name: f"{title}.csv" for name, title in TITLES.items()}
INSTANCE_FILES = (RULES, *TABLES.values())

ASSIGNMENTS = "assignments.csv"
LINES = "lines.csv"
SUMMARY = "summary.json"
REPORT = "report.html"
WORKBOOK = "roster.xlsx"
CHANGES = "changes.csv"
STARTED_FROM = "started_from.csv"
BID_OUTCOMES = "bid_outcomes.csv"
RESULT_FILES = (ASSIGNMENTS, LINES, BID_OUTCOMES, CHANGES, STARTED_FROM, WORKBOOK, REPORT, SUMMARY)
RESULT_LEDGER = "ledger.csv"
NEXT_LEDGER = "next_ledger.csv"  # Its name in a folder that also holds an instance.
KEPT = "kept"
CALENDARS = "calendars"
MEMBERS = "members"
RESULT_FOLDERS = (CALENDARS, MEMBERS)
