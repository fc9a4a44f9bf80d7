"""A whole month from a size and a seed."""

from dataclasses import replace

from fairline.generator.bidding import with_bids, with_seniority
from fairline.generator.easing import eased
from fairline.generator.flying import synthetic_history, synthetic_legs
from fairline.generator.portable_random import PortableRandom
from fairline.generator.sample import sampled_pairings, shared_limits
from fairline.generator.staffing import staff
from fairline.generator.synthetic import RULES, synthetic_pairings
from fairline_model.calendar import Calendar
from fairline_model.instance import Instance
from fairline_model.options import MAX_SEED
from fairline_model.records import BidPolicy, Regulation

MAX_PAIRINGS = 1_000_000
SMALL_MONTH_SEATS = 120


def generate(
    pairings: int,
    seed: int,
    source: Instance | None = None,
    regulation: Regulation | None = None,
    bids: bool = False,
) -> Instance:
    """One base with that many pairings: synthetic ones, or a sample of those of `source`, under its rules.

    `regulation` is added to the rules. Where the pairings have legs, the crew get a history.
    With `bids`, they get bids and a seniority, and the rest of the month stays the same.
    A small month gets more crew or a lower `min_credit` where no legal roster is found without.
    """
    if type(pairings) is not int or not 1 <= pairings <= MAX_PAIRINGS:
        raise ValueError(f"the number of pairings must be from 1 to {MAX_PAIRINGS}, not {pairings!r}")
    if type(seed) is not int or not 0 <= seed <= MAX_SEED:
        raise ValueError(f"the seed must be from 0 to {MAX_SEED}, not {seed!r}")
    # Legs and history have draws of their own, so that they have no effect on the rest of the month.
    random, flying_random = PortableRandom(seed), PortableRandom(MAX_SEED + 1 + seed)
    if source is None:
        rules, trips = RULES, synthetic_pairings(pairings, random)
        legs = synthetic_legs(trips, Calendar(rules), flying_random)
    elif not source.pairings:
        raise ValueError("the instance to sample from has no pairings")
    elif not source.rules.max_credit:
        raise ValueError("the instance to sample from has a max_credit of 0, so no crew could fly it")
    else:
        rules, (trips, legs) = source.rules, sampled_pairings(source, pairings, random)
    rules = replace(rules, regulation=Regulation(regulation) if regulation else rules.regulation)
    if rules.regulation and not legs:
        raise ValueError(f"the sampled pairings have no legs, which {rules.regulation} needs")
    policy, rules = rules.bid_policy, replace(rules, bid_policy=BidPolicy.FAIR)  # Nobody has a seniority yet.
    month = staff(rules, trips, random)
    month = replace(
        month,
        rules=rules,
        legs=legs,
        history=synthetic_history(month, flying_random) if legs else (),
        limits=shared_limits(source, month, has_legs=bool(legs)) if source else (),
    )
    seats = sum(pairing.crew_needed for pairing in month.pairings)
    if seats <= SMALL_MONTH_SEATS:
        month = eased(month, random)
    bidding_random = PortableRandom(2 * (MAX_SEED + 1) + seed)
    if bids or policy == BidPolicy.SENIORITY:
        month = with_seniority(month, bidding_random)
    if policy != month.rules.bid_policy:
        month = replace(month, rules=replace(month.rules, bid_policy=policy))
    return with_bids(month, bidding_random) if bids else month
