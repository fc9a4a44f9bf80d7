"""The names and versions of Fairline's files."""

INSTANCE_FORMAT = 1
RESULT_FORMAT = 1

RULES = "rules.toml"
# By field of Instance.
TABLES = {"pairings": "pairings.csv", "crew": "crew.csv", "activities": "activities.csv", "pins": "pins.csv"}
INSTANCE_FILES = (RULES, *TABLES.values())

ASSIGNMENTS = "assignments.csv"
LINES = "lines.csv"
SUMMARY = "summary.json"
REPORT = "report.html"
WORKBOOK = "roster.xlsx"
CHANGES = "changes.csv"
STARTED_FROM = "started_from.csv"
RESULT_FILES = (ASSIGNMENTS, LINES, CHANGES, STARTED_FROM, WORKBOOK, REPORT, SUMMARY)
