from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fairline.files.csv_text import guard, unguard
from fairline.files.parsing.cells import parse_share
from fairline.files.parsing.credit import parse_minutes
from fairline.files.parsing.moments import parse_moment


@pytest.mark.parametrize(
    ("parse", "text", "value"),
    [
        (parse_moment, "2000-01-31 14:05", datetime(2000, 1, 31, 14, 5)),
        (parse_moment, "2000/1/31 2:05:00 pm", datetime(2000, 1, 31, 14, 5)),
        (parse_moment, "2000-01-31 12:05 AM", datetime(2000, 1, 31, 0, 5)),
        (parse_moment, "2000-01-31 12:05 PM", datetime(2000, 1, 31, 12, 5)),
        (parse_moment, "20000131T1405Z", datetime(2000, 1, 31, 14, 5, tzinfo=UTC)),
        (parse_moment, "2000-01-31T14:05-05:00", datetime(2000, 1, 31, 19, 5, tzinfo=UTC)),
        (parse_moment, "2000-01-31 24:00", datetime(2000, 2, 1)),
        (parse_moment, "2000-01-31", datetime(2000, 1, 31)),
        (parse_moment, "31.01.2000 14h05", datetime(2000, 1, 31, 14, 5)),
        (parse_moment, "1/31/2000 2 p.m.", datetime(2000, 1, 31, 14)),
        (parse_moment, "Mon, 31 Jan 2000 14:05 GMT", datetime(2000, 1, 31, 14, 5, tzinfo=UTC)),
        (parse_moment, "February 1, 2000 0830", datetime(2000, 2, 1, 8, 30)),
        (parse_minutes, "4:45", 285),
        (parse_minutes, "27:05:00", 1625),
        (parse_minutes, "4,75 h", 285),
        (parse_minutes, "1.137,0", 1137),
        (parse_minutes, "1.137E+03", 1137),
        (parse_minutes, "1 137", 1137),
        (parse_minutes, "285.0", 285),
        (parse_share, "0,75", 0.75),
        (parse_share, "70 %", 0.7),
    ],
)
def test_spellings_with_one_meaning_are_read(parse, text, value):
    assert parse(text) == value


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (parse_moment, "01/02/2000 08:00", "order of day and month"),
        (parse_moment, "2000-02-30 08:00", "not a date and time that exists"),
        (parse_moment, "36538.88", "not a time"),
        (parse_minutes, "1,137", "thousands of minutes or decimal hours"),
        (parse_minutes, "1.000", "thousands of minutes or decimal hours"),
        (parse_minutes, "4:75", "not hours and whole minutes"),
        (parse_minutes, "1.1E+03", "may have lost digits"),
        (parse_moment, "2000-01-31 14:05 AM", "after noon"),
        (parse_moment, "31/01/00 14:05", "year in four digits"),
        (parse_minutes, "4.75", "could be hours"),
        (parse_minutes, "NaN", "not a number"),
        (parse_share, "half", "not a share"),
    ],
)
def test_nothing_is_guessed(parse, text, cause):
    with pytest.raises(ValueError, match=cause):
        parse(text)


@given(st.text("'=+-@a "))
def test_guarded_text_is_no_formula_and_reads_back(text):
    assert not guard(text).lstrip().startswith(tuple("=+-@"))
    assert unguard(guard(text)) == text
