"""The settings that say how a month's files are written. They change the reading, never the rules."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fairline.files.parsing.cells import keyword

DAY_FIRST, MONTH_FIRST = "day_first", "month_first"
MINUTES, HOURS, H_MM, HHMM = "minutes", "hours", "h.mm", "hhmm"
PLAIN, DATED = "plain", "dated"
INCLUDED, EXCLUDED = "included", "excluded"

CHOICES = {
    "date_order": (DAY_FIRST, MONTH_FIRST),
    "credit_unit": (MINUTES, HOURS, H_MM, HHMM),
    "pairing_ids": (PLAIN, DATED),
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
    pairing_ids: str | None = None
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # By table: our name, then theirs.
    codes: Mapping[str, str] = field(default_factory=dict)  # A planner's code, then the kind of activity.


def advice(setting: str) -> str:
    return f"in the rules, set {setting} = {_choices(setting)}"


def _choices(setting: str) -> str:
    return " or ".join(f'"{choice}"' for choice in CHOICES[setting])


def parse_setting(name: str, value: object) -> str:
    if name == "encoding":
        try:
            b"a,b;".decode(str(value), "surrogateescape")
        except (LookupError, ValueError):
            raise ValueError(f'encoding must be a code page such as "cp1252", not {value!r}') from None
        return str(value)
    if (choice := keyword(str(value))) not in CHOICES[name]:
        raise ValueError(f"{name} must be {_choices(name)}, not {value!r}")
    return choice
