"""Which column of a table is which."""

import re
from collections.abc import Sequence

from fairline.files.errors import Place
from fairline.files.parsing.cells import keyword
from fairline.files.parsing.conventions import HOURS, MINUTES
from fairline.files.parsing.findings import Findings, closest
from fairline.files.parsing.grid import GridRow

_CREDIT_WITH_UNIT = re.compile(r"credit_?[(\[]?(?:(min|mins|minutes)|h|hrs?|hours)[)\]]?")


def stated_unit(heading: str) -> str | None:
    """The unit in a heading such as `Credit (hours)`."""
    match = _CREDIT_WITH_UNIT.fullmatch(keyword(heading))
    return match and (MINUTES if match[1] else HOURS)


def column_names(header: Sequence[str]) -> list[str]:
    names = [keyword(heading) for heading in header]
    if "credit" in names:
        return names
    return ["credit" if stated_unit(name) else name for name in names]


def column_positions(
    place: Place,
    header: GridRow,
    required: Sequence[str],
    optional: Sequence[str],
    findings: Findings,
    foreign: bool,
) -> dict[str, int]:
    row, headings, _ = header
    names = column_names(headings)
    known = (*required, *optional)
    absent = [name for name in known if name not in names]
    lookalikes = {
        meant: written
        for written, name in zip(headings, names, strict=True)
        if name not in known and (meant := _meant_by(name, absent))
    }
    for name in known:
        if names.count(name) > 1:
            findings.fault(place, row, f"the column {name!r} is repeated")
        elif name in absent and name in required:
            hint = f"is {lookalikes[name]!r} meant?" if name in lookalikes else f"the header has {headings}"
            findings.fault(place, row, f"the column {name!r} is missing; {hint}")
        elif name in lookalikes:
            findings.warn(place, row, f"the column {lookalikes[name]!r} is ignored; did you mean {name!r}?")
    for written, name in zip(headings, names, strict=True):
        if name and not foreign and name not in known and written not in lookalikes.values():
            findings.warn(place, row, f"the column {written!r} is ignored; those read are {', '.join(known)}")
    return {name: names.index(name) for name in known if names.count(name) == 1}


def _meant_by(name: str, absent: Sequence[str]) -> str | None:
    containing = (known for known in absent if known in re.split(r"[\W_]+", name))
    return closest(name, absent, cutoff=0.65) or next(containing, None)
