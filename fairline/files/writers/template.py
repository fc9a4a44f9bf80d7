"""A workbook to fill in, holding a small month that shows each kind of row."""

from dataclasses import asdict
from datetime import date, datetime, timedelta

from fairline.files.parsing.bid_cells import parse_day
from fairline.files.parsing.conventions import INCLUDED, SETTINGS
from fairline.files.parsing.moments import parse_moment
from fairline.files.readers.sources import HELP_SHEET
from fairline.files.tables import FORMATS, TITLES, Parser
from fairline.files.writers.sheets import DAY, MOMENT, NUMBER, Book, Heading, Value, put
from fairline_model.measure_names import MEASURES
from fairline_model.records import ActivityKind, Rules, Wish

_RULES = Rules(date(2000, 1, 1), 31)
_MEANINGS = {
    "start": "The first day of the month.",
    "days": "How many days it has.",
    "min_credit": "The least credit of a full-time member, in minutes or as H:MM.",
    "max_credit": "The most credit of a full-time member, in minutes or as H:MM.",
    "min_days_off": "The fewest days off.",
    "max_consecutive_days": "The longest run of worked days.",
    "min_rest": "The rest after work, in minutes or as H:MM.",
    "vacation_credit": "The credit for a day of vacation, in minutes or as H:MM.",
    "vacation_credit_by_fte": "true or false: whether fte scales the credit for vacation.",
    "day_off_weight": "The minutes of credit that one day off weighs in fairness.",
    "timezone": "A name such as America/Montreal, if times have offsets or the clocks change.",
    "regulation": "far117 or easa, to keep its cumulative limits and rests. It needs the legs.",
    "min_days_off_together": "The fewest days between a pairing and other work that is not on the next day.",
    "holidays": "Dates, with commas between them, for the measure holidays.",
    "min_layover": "The gap that parts duty periods where legs give no report, in minutes or as H:MM.",
    "briefing": "How long such a duty period runs before its first leg, in minutes or as H:MM.",
    "debriefing": "How long it runs after its last leg, in minutes or as H:MM.",
    "bid_policy": "fair, total or seniority: how bids are granted.",
    "max_inequity": "The most inequity that bids may bring about, in minutes or as H:MM, or inf.",
    "date_order": "day_first or month_first, for dates that are text such as 01/02/2000.",
    "credit_unit": "minutes, hours, h.mm or hhmm, for credit that is a bare number.",
    "end_date": "included or excluded: whether an activity's end date, with no time, is part of it.",
    "pairing_ids": "dated, if one pairing number flies on several dates.",
}
_HELP = [
    ("all", "Replace the example rows with your own. Other columns and sheets are ignored."),
    ("rules", "An empty value is the default."),
    (
        "pairings",
        "id, start, end and credit are needed. credit is minutes or H:MM. crew_needed is 1 if empty.",
    ),
    ("pairings", "rest_after is a longer rest than the rules ask, in minutes or as H:MM."),
    ("crew", "id is needed. fte is the share of full time. A member flies only their base's pairings."),
    ("crew", "A member needs every tag that a pairing requires. Spaces separate tags."),
    ("activities", f"kind is {', '.join(ActivityKind)}. Only carry_in and duty have credit."),
    (
        "activities",
        "Give whole days as their first and last dates, with no time of day.",
    ),
    ("activities", "absent is whole unpaid days. unavailable is any span that no pairing may overlap."),
    ("pairings", "ranks has a word for each seat, such as CA FO. Each is the rank of some of the crew."),
    ("bases", "The rules in which a base differs. An empty cell keeps the month's. The sheet may have none."),
    ("pins", "Assignments that must stand. The sheet may have none."),
    ("legs", "Each flight of each pairing. deadhead is yes or empty. The sheet may have none."),
    ("legs", "A report opens a duty period and a release closes it. Without them, min_layover parts them."),
    ("history", "Each duty period of earlier months. block is its flying, in minutes or as H:MM."),
    ("limits", f"measure is {', '.join(MEASURES)}."),
    ("limits", "It may also be a column of numbers that you add to the pairings, such as standby."),
    (
        "limits",
        "window is hours (168h), calendar days (7d), or empty for the total, which alone takes a least.",
    ),
    ("limits", "A limit on time is minutes or H:MM. crew is an id, a qualification, or empty for everybody."),
    ("balance", "The measures to share out evenly: any that a limit takes, but credit. It may have none."),
    (
        "balance",
        "weight is the minutes of credit that one unit weighs. At 60, a night is worth an hour.",
    ),
    ("balance", "nights needs the legs. If you have none, clear that row and the example legs."),
    ("ledger", "How far above their share a member stands from earlier months. It may have none."),
    ("ledger", "fairline carry-over fills it in, with the history and the carry-ins."),
    ("bids", f"wish is {', '.join(Wish)}. The sheet may have none."),
    ("bids", "points are whole, and are earned each time that the wish is met. Negative ones avoid it."),
    ("bids", "off takes weekdays such as sat sun, or no value for all of start to end. night takes none."),
    ("bids", "Other values are an id, a flight, an airport, a number of days, or a time such as 08:00."),
    ("bids", "start and end are dates, both included. Empty ones stand for the whole month."),
    ("bids", "flight, layover and night need the legs."),
    ("crew", "seniority 1 chooses first. Only the bid_policy seniority needs it."),
]
_STARTING_DAYS = (3, 4, 9, 10, 17, 19, 25, 26)
_OWN_ROWS: list[tuple[Value, ...]] = [
    ("001", "carry_in", datetime(1999, 12, 31, 9), datetime(2000, 1, 1, 15), 300),
    ("001", "day_off", date(2000, 1, 15), date(2000, 1, 15), None),
    ("002", "vacation", date(2000, 1, 14), date(2000, 1, 16), None),
]


def template_workbook() -> bytes:
    book = Book()
    styles = {date: book.style({"num_format": DAY}), datetime: book.style({"num_format": MOMENT})}

    rules = asdict(_RULES) | dict.fromkeys(SETTINGS) | {"end_date": INCLUDED, "holidays": None}
    rules["bid_policy"] = str(_RULES.bid_policy)
    rules["vacation_credit_by_fte"] = "true"
    headings = [Heading("rule", 22), Heading("value", 18, NUMBER), Heading("meaning", 80)]
    sheet = book.sheet("rules", headings, ((name, rules[name], text) for name, text in _MEANINGS.items()))
    put(sheet, 1, 1, _RULES.start, styles[date])

    starts = (datetime(2000, 1, day, 8) for day in _STARTING_DAYS)
    trips = [
        (f"T{n}", start, start + timedelta(days=2, hours=9), 1000 + 20 * n)
        for n, start in enumerate(starts, 1)
    ]
    book.sheet("pairings", _headings("pairings"), trips)
    book.sheet("crew", _headings("crew"), [(f"00{n}", None, None, 1, None, None, n) for n in (1, 2)])

    # With no format on these columns, a date that is typed without a time stays without one.
    sheet = book.sheet("activities", _headings("activities", NUMBER), _OWN_ROWS)
    for row, values in enumerate(_OWN_ROWS, start=1):
        for column, value in enumerate(values):
            if isinstance(value, date):
                put(sheet, row, column, value, styles[type(value)])
    sheet.data_validation("B2:B10000", {"validate": "list", "source": list(map(str, ActivityKind))})

    examples: dict[str, list[tuple[Value, ...]]] = {
        "legs": [(name, *leg) for name, start, _, _ in trips for leg in _legs(start)],
        "balance": [("weekend_days", 60), ("nights", 60)],
        "bids": [
            ("001", "off", "sat sun", None, None, 50),
            ("001", "pairing", "T3", None, None, 30),
            ("002", "off", None, date(2000, 1, 25), date(2000, 1, 25), 100),
            ("002", "ends_after", "16:00", None, None, -10),
        ],
    }
    for name in FORMATS:
        if name not in ("pairings", "crew", "activities"):
            sheet = book.sheet(TITLES[name], _headings(name), examples.get(name, ()))
            if name == "bids":
                sheet.data_validation("B2:B100000", {"validate": "list", "source": list(map(str, Wish))})
    book.sheet(HELP_SHEET, [Heading("sheet"), Heading("how to fill it in", 110)], _HELP)
    return book.content()


def _legs(report: datetime) -> list[tuple[Value, ...]]:
    """A flight a day. From an odd day, the second leaves early enough to count as a night."""
    hours = (1, 20 if report.day % 2 else 25, 50)
    stops = ("YUL", "YVR", "SFO", "YUL")
    starts = (report + timedelta(hours=hour) for hour in hours)
    return [
        (f"F{n + 1}", stops[n], stops[n + 1], start, start + timedelta(hours=5, minutes=30))
        for n, start in enumerate(starts)
    ]


def _headings(table: str, times: str = MOMENT) -> list[Heading]:
    formats: dict[Parser, str] = {parse_moment: times, parse_day: DAY}
    return [
        Heading(name, 15) if column.is_text else Heading(name, 17, formats.get(column.parse, NUMBER))
        for name, column in FORMATS[table].columns.items()
    ]
