"""What is wrong with a user's files."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Place = Path | str  # A file, or a sheet of one.


@dataclass(frozen=True)
class InputFault:
    """`row` counts from 1 as a spreadsheet does, header included. It is None for the file as a whole."""

    file: str
    row: int | None
    cause: str

    def __str__(self) -> str:
        place = self.file if self.row is None else f"{self.file}, row {self.row}"
        return f"{place}: {self.cause}"


class InputError(ValueError):
    """Files or folders that cannot be used. `faults` lists every reason."""

    def __init__(self, faults: Sequence[InputFault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def refusal(place: Place, row: int | None, cause: str) -> InputError:
    return InputError([InputFault(str(place), row, cause)])


class Ambiguous(ValueError):
    """A cell with two readings, which one setting settles for every such cell."""

    def __init__(self, problem: str, remedy: str) -> None:
        super().__init__(f"{problem}; {remedy}")
        self.remedy = remedy


class InputWarning(UserWarning):
    """Input that can be used, but may not mean what its author intended."""
