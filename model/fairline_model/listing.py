"""Lists of violations that stay in step with the input, with a count of the rest.

The first violation of each rule on each line is always listed, so no list hides who breaks what.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice

from fairline_model.line import Violation

MOST_LISTED = 10_000  # In all. From there on, only the first of each rule on each line is.
MOST_OF_A_RULE = 1000  # On one line.
MOST_TASKS = 200  # That one message, or a limit's violation, names.

# The rules that a partial roster may break. They are always listed, as a seat or a floor has only one.
PARTIAL_RULES = frozenset({"uncovered", "min_credit", "limit_least"})


class Listing:
    """`unlisted` counts the rest by rule."""

    def __init__(self, most_of_a_rule: int = MOST_OF_A_RULE) -> None:
        self.listed: list[Violation] = []
        self.unlisted: Counter[str] = Counter()
        self._most_of_a_rule, self._room = most_of_a_rule, MOST_LISTED * most_of_a_rule // MOST_OF_A_RULE
        self._taken: dict[tuple[str | None, str], int] = {}

    def add(self, violation: Violation, on_a_line: bool = True) -> None:
        if violation.rule in PARTIAL_RULES:
            self.listed.append(violation)
        else:
            self.add_many(violation.crew if on_a_line else None, violation.rule, 1, [violation])

    def add_many(self, crew: str | None, rule: str, count: int, violations: Iterable[Violation]) -> None:
        """Of so many `violations`, only those that are listed are drawn. `crew` is None for no one line."""
        taken = self._taken.get((crew, rule), 0)
        room = self._room if crew is None else min(self._room, self._most_of_a_rule - taken)
        if shown := min(count, max(room, 0 if taken else 1)):
            self.listed += islice(violations, shown)
            self._taken[crew, rule] = taken + shown
            self._room -= shown
        if count > shown:
            self.unlisted[rule] += count - shown


def some(names: Sequence[str], most: int = MOST_TASKS, separator: str = ", ") -> str:
    return separator.join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
