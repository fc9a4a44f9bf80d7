"""Numbers, lists and dates as they appear in a sentence."""

from collections.abc import Iterable, Sequence

_NAMES_SHOWN = 5


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    if len(names) > _NAMES_SHOWN:
        names = [*names[: _NAMES_SHOWN - 1], f"{len(names) - _NAMES_SHOWN + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def at_base(base: str) -> str:
    return f" at base {base}" if base else ""


def qualified(tags: Iterable[str]) -> str:
    return f" qualified for {' '.join(sorted(tags))}" if tags else ""


def requiring(tags: Iterable[str]) -> str:
    return f" requiring {' '.join(sorted(tags))}" if tags else ""
