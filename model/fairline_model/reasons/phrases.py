"""Numbers, lists and dates as they appear in a sentence."""

from collections.abc import Iterable, Sequence

from fairline_model.records import CrewGroup, Rules

_NAMES_SHOWN = 5
_MONTH_DAYS = range(26, 36)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    if len(names) > _NAMES_SHOWN:
        names = [*names[: _NAMES_SHOWN - 1], f"{len(names) - _NAMES_SHOWN + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def at_base(base: str) -> str:
    return f" at base {base}" if base else ""


def within(team: CrewGroup) -> str:
    return at_base(team.base) + (f" in rank {team.rank}" if team.rank else "")


def unfitted(rules: Rules, limit: str) -> str:
    """A sentence to put first in a remedy, where a default for a month is used on quite another horizon."""
    default = getattr(Rules, limit)
    if rules.days in _MONTH_DAYS or getattr(rules, limit) != default:
        return ""
    return (
        f"The horizon is {counted(rules.days, 'day')}, but {limit} is the default for one month: "
        f"set it for this horizon, to about {round(default * rules.days / 30):,}. "
    )


def qualified(tags: Iterable[str]) -> str:
    return f" qualified for {' '.join(sorted(tags))}" if tags else ""


def requiring(tags: Iterable[str]) -> str:
    return f" requiring {' '.join(sorted(tags))}" if tags else ""
