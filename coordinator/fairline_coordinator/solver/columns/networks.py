"""The network on which to price, given the branching decisions, the phase and BDCA's reduction."""

import numpy as np

from fairline_coordinator.solver.columns.master import Master, Solution
from fairline_workers.pricing.network import BARRED, NO_SEAT, Network
from fairline_workers.problem.arrays import Flags, Floats


def pricing_network(
    master: Master, duals: Floats, max_degree: int | None, whole: Flags | None = None
) -> Network:
    """Lines break at most `max_degree` links of the partition, if given, and none at the seats in `whole`."""
    successor, predecessor = np.array(master.partition.successor), np.array(master.partition.predecessor)
    price = np.full(len(duals), int(max_degree is not None))
    if whole is not None:
        price[whole] = BARRED
    entry, leaving = price * (predecessor != NO_SEAT), price * (successor != NO_SEAT)
    successor[leaving == 0] = NO_SEAT
    for earlier, later in master.decisions.pairs:
        successor[earlier], leaving[earlier], entry[later] = later, BARRED, BARRED
    return Network(duals, master.available, successor.astype(np.int64), entry, leaving, max_degree or 0)


def clusters_kept_whole(master: Master, solution: Solution, share: float) -> Flags:
    """By seat: whether it is in that share of the clusters whose duals are lowest (thesis, 4.3.2)."""
    head_of = master.partition.head_of_each()
    heads = np.unique(head_of[master.available])
    lowest = heads[np.argsort(solution.cluster_duals[heads], kind="stable")[: int(share * len(heads))]]
    return np.isin(head_of, lowest)
