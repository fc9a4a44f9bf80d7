"""Numbered copies of the files that a run is about to replace, so that no roster is ever lost."""

import re
from collections.abc import Iterable
from pathlib import Path

from fairline.files.layout import KEPT
from fairline.files.writers.atomic import holds, replace_files, sync_folder

_NUMBERED = re.compile(r".+\.([0-9]{1,9})\.[^.]+")


def kept_copies(folder: Path) -> list[Path]:
    """Oldest first."""
    copies = [path for path in (folder / KEPT).glob("*") if _NUMBERED.fullmatch(path.name)]
    return sorted(copies, key=lambda path: (_number(path), path.name))


def keep(folder: Path, names: Iterable[str]) -> dict[str, Path]:
    """The copy of each of these files that exists.

    New copies share a number. No content is kept twice.
    """
    copies = kept_copies(folder)
    number = _number(copies[-1]) + 1 if copies else 1
    places = {}
    for name in names:
        if not (file := folder / name).is_file():
            continue
        content = file.read_bytes()
        copy = next((copy for copy in copies if holds(copy, content)), None)
        if copy is None:
            copy = folder / KEPT / f"{Path(name.replace('/', '-')).stem}.{number}{file.suffix}"
            replace_files(copy.parent, {copy.name: content}, seal=copy.name)
            sync_folder(folder)
            copies.append(copy)
        places[name] = copy
    return places


def kept_lines(places: dict[str, Path]) -> list[str]:
    return [f"The earlier {name} is kept as {copy}" for name, copy in places.items()]


def _number(copy: Path) -> int:
    return int(copy.suffixes[-2][1:])
