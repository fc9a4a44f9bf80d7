"""How the search under strict seniority is tuned."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class SeniorityParameters:
    """Weights are those of a member's usual wish, in times the temperature."""

    first_weight: float = 0.3  # Of a member whom the front has not reached. Below it they do not ask.
    last_weight: float = 30.0  # Of the member at the front, whose points are kept from then on.
    window: int = 4  # Members between the two.
    epochs_per_member: int = 16  # While a member at the front is short of their best line,
    epochs_for_the_first: int = 100  # and for the most senior, who can nearly always have it.
    epochs_per_pick: int = 8  # Of those, between two tries to give them a whole new line.
    tries_per_pick: int = 10  # Lines that one such try asks the seniors for,
    pick_steps: int = 1_000_000  # and the steps of each search for a line.
    placing_members: int = 50  # Juniors who then try first to take the seats that are left open.
    pairs_per_epoch: int = 12_000
    pairs_per_line: int = 500  # Of an epoch in a base too small to need so many.
    asking_share: float = 0.6  # Of the exchanges, those that a member near the front begins.
    passes: int = 2  # Of the front through the crew,
    passes_with_time_limit: int = 3  # and where the user has said how long they will wait.
    time_share: float = 0.55  # Of the time left, for all passes.
    fairness_pairs_per_member: int = 3_000  # Of the annealing that evens out lines whose points are kept.
    seniors_per_task: int = 8  # In the search for inversions.
    redeals: int = 2_000  # That are tried for one member against a limit on inequity.
    proof_nodes: int = 40  # Sets of seats that are tried for one member's ceiling,
    nodes_per_second: float = 120  # and about how many fit a second.
    proof_steps: int = 200_000  # Of each search for a line in it.
    proof_depth: int = 3  # Seniors in a chain, each of whom must claim a seat of the next.
