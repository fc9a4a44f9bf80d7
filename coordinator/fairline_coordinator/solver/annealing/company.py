"""Deals a member into the same group as whoever holds a seat that they want.

Among many groups, chance alone would seldom bring the two together, and only then can the seat change hands.
"""

import numpy as np

from fairline_workers.problem.arrays import Ints

_LARGEST_PARTY = 6  # Or all who want one seat would fill a group.


def in_company(members: Ints, wanted_holder: Ints, groups: int) -> Ints:
    """The members in an order that, dealt in turn into the groups, keeps most with their wanted holder.

    `wanted_holder` is by member, and may be OPEN.
    """
    party_of = {member: [member] for member in members.tolist()}
    for member, holder in zip(members.tolist(), wanted_holder[members].tolist(), strict=True):
        own, theirs = party_of[member], party_of.get(holder)
        if theirs and theirs is not own and len(own) + len(theirs) <= _LARGEST_PARTY:
            theirs += own
            party_of.update(dict.fromkeys(own, theirs))
    seated = [each for member, party in party_of.items() if party[0] == member for each in party]
    order = np.empty_like(members)
    order[np.argsort(np.arange(len(members)) % groups, kind="stable")] = seated
    return order
