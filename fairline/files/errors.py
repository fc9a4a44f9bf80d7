"""What is wrong with a user's files."""

from collections.abc import Sequence
from dataclasses import dataclass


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


class InputWarning(UserWarning):
    """Input that can be used, but may not mean what its author intended."""
