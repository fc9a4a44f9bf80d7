"""Prints measured figures beside their targets, as Markdown."""

from collections.abc import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join(_row(cells) for cells in (header, ["---"] * len(header), *rows))


def _row(cells: Sequence[object]) -> str:
    return f"| {' | '.join(map(figure, cells))} |"


def figure(value: object) -> str:
    if value is None or value == float("inf"):
        return "none"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.{1 if abs(value) >= 10 else 2}f}"
    return f"{value:,}" if isinstance(value, int) else str(value)


class Targets:
    def __init__(self) -> None:
        self._rows: list[tuple[str, float, str, str]] = []

    def at_most(self, what: str, measured: float, target: float) -> None:
        self._rows.append((what, measured, f"≤ {target:g}", "met" if measured <= target else "MISSED"))

    def at_least(self, what: str, measured: float, target: float) -> None:
        self._rows.append((what, measured, f"≥ {target:g}", "met" if measured >= target else "MISSED"))

    def report(self) -> int:
        """Print the table and return the exit code."""
        if self._rows:
            print(f"\n{table(('Figure', 'Measured', 'Target', ''), self._rows)}")
        return int(any(verdict != "met" for *_, verdict in self._rows))
