"""How much a server takes from one request, and from one tenant."""

from dataclasses import dataclass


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
    queued_jobs: int = 500
    watchers: int = 1000

    def rows(self, table: str) -> int:
        return self.seats if table == "pins" else int(getattr(self, table))
