"""Faults and warnings, gathered over several files so that one run reports them all."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, field

from fairline.files.errors import InputError, InputFault, Place


@dataclass
class Findings:
    faults: list[InputFault] = field(default_factory=list)
    warnings: list[InputFault] = field(default_factory=list)

    def fault(self, path: Place, row: int | None, cause: str) -> None:
        self.faults.append(InputFault(str(path), row, cause))

    def warn(self, path: Place, row: int | None, cause: str) -> None:
        self.warnings.append(InputFault(str(path), row, cause))

    def conclude(self) -> list[str]:
        """Raise InputError if there is any fault. Otherwise return the warnings."""
        if self.faults:
            raise InputError(_in_order(self.faults))
        return [str(warning) for warning in _in_order(self.warnings)]


def _in_order(faults: Iterable[InputFault]) -> list[InputFault]:
    return sorted(faults, key=lambda fault: (fault.file, fault.row or 0))


def closest(name: str, known: Iterable[str], cutoff: float = 0.7) -> str | None:
    """The known name that this one is probably a misspelling of."""
    matches = difflib.get_close_matches(name.lower(), list(known), n=1, cutoff=cutoff)
    return matches[0] if matches else None
