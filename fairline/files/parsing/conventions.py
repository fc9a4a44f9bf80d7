"""The settings that say how a month's files are written. They change the reading, never the rules."""

from dataclasses import dataclass

from fairline.files.parsing.cells import keyword

DAY_FIRST, MONTH_FIRST = "day_first", "month_first"
MINUTES, HOURS = "minutes", "hours"
INCLUDED, EXCLUDED = "included", "excluded"

CHOICES = {
    "date_order": (DAY_FIRST, MONTH_FIRST),
    "credit_unit": (MINUTES, HOURS),
    "end_date": (INCLUDED, EXCLUDED),
}
SETTINGS = (*CHOICES, "encoding")


@dataclass(frozen=True)
class Conventions:
    """None leaves it to what the data proves."""

    date_order: str | None = None
    credit_unit: str | None = None
    end_date: str | None = None
    encoding: str | None = None


def advice(setting: str) -> str:
    return 'in the rules, set {} = "{}" or "{}"'.format(setting, *CHOICES[setting])


def parse_setting(name: str, value: object) -> str:
    if name == "encoding":
        try:
            b"a,b;".decode(str(value), "surrogateescape")
        except (LookupError, ValueError):
            raise ValueError(f'encoding must be a code page such as "cp1252", not {value!r}') from None
        return str(value)
    if (choice := keyword(str(value))) not in CHOICES[name]:
        raise ValueError('{} must be "{}" or "{}", not {!r}'.format(name, *CHOICES[name], value))
    return choice
