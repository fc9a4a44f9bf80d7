"""Time zones by name. They come from the tzdata package alone, so that no host's own database bears on them.

Never call ZoneInfo(name): it prefers the host's database, and takes names such as "localtime".
"""

from functools import cache
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import tzdata  # type: ignore[import-untyped]

DATABASE_VERSION: str = tzdata.IANA_VERSION

_PACKAGE = Path(tzdata.__file__).parent
_NO_PLACE = ("localtime", "posixrules", "Factory")  # Each host says what these mean.
_COPY = "posix/"  # Many hosts hold every zone again under this.


class _PackagedZone(ZoneInfo):
    def __reduce__(self) -> tuple[Any, ...]:
        """A ZoneInfo that was read from a file cannot be pickled or copied."""
        return time_zone, (self.key,)


@cache
def _names() -> frozenset[str]:
    return frozenset((_PACKAGE / "zones").read_text("ascii").split()).difference(_NO_PLACE)


def is_time_zone(name: object) -> bool:
    return isinstance(name, str) and name.removeprefix(_COPY) in _names()


@cache
def time_zone(name: str) -> ZoneInfo:
    if not is_time_zone(name):
        raise ValueError(f"{name!r} is not the IANA name of a time zone")
    with (_PACKAGE / "zoneinfo" / name.removeprefix(_COPY)).open("rb") as file:
        return _PackagedZone.from_file(file, key=name)
