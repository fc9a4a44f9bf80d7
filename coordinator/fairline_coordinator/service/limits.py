"""How much a server takes from one request, and from one tenant."""

from dataclasses import dataclass

# What multiplies the work of a month, though it is not the length of a table.
_COUNTS = (
    *("seats", "applied_limits", "member_limits", "bases", "groups", "tags", "tag_uses", "pairing_tags"),
    *("pairing_legs", "measures", "amounts", "windows", "holidays", "duty_days", "choices", "bid_choices"),
    "name_length",
)


@dataclass(frozen=True, kw_only=True)
class Limits:
    """`queued_jobs` and `watchers` are for each tenant, so that one cannot shut out another.

    Each table of a month is limited by the field of its name. `applied_limits` counts a limit once for each
    member that it applies to, as the audit's time and size follow that.
    """

    message_bytes: int = 128 * 2**20
    pairings: int = 100_000
    seats: int = 500_000
    crew: int = 20_000
    activities: int = 200_000
    legs: int = 1_000_000
    history: int = 500_000
    limits: int = 200_000
    base_rules: int = 1000
    balance: int = 50
    ledger: int = 1_040_000  # What the largest month hands on: each member's credit, days off and balances.
    bids: int = 1_000_000
    applied_limits: int = 1_000_000
    member_limits: int = 200
    bases: int = 1000
    groups: int = 2000  # Each rank of each base.
    tags: int = 5000  # Different qualifications.
    tag_uses: int = 1_000_000  # Each time that a member holds one, or a pairing requires one.
    pairing_tags: int = 100
    pairing_legs: int = 1000
    measures: int = 60  # Different ones that are limited or balanced.
    amounts: int = 2_000_000  # Of a planner's own measures, over all pairings.
    windows: int = 50  # Different pairs of a measure and a window.
    holidays: int = 1000  # In one list.
    duty_days: int = 2_000_000  # That carry-ins, duties and history last.
    choices: int = 2_000_000_000  # Members times seats, in each group. The solver holds a bit for each.
    bid_choices: int = 100_000_000  # The same in groups with bids, where it holds four bytes for each.
    name_length: int = 500  # Characters. A name is repeated in every message about it.
    check_seconds: float = 120.0  # Of processor time, for one CheckRoster or CarryOver.
    queued_jobs: int = 500
    watchers: int = 1000

    def rows(self, table: str) -> int:
        return self.seats if table == "pins" else int(getattr(self, table))

    def counts(self) -> dict[str, int]:
        """The limits on a month that `rows` does not give."""
        return {name: getattr(self, name) for name in _COUNTS}
