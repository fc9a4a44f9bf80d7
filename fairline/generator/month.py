"""A whole month from a size and a seed."""

from fairline.generator.easing import eased
from fairline.generator.portable_random import PortableRandom
from fairline.generator.sample import sampled_pairings
from fairline.generator.staffing import staff
from fairline.generator.synthetic import RULES, synthetic_pairings
from fairline_model.instance import Instance
from fairline_model.options import MAX_SEED

MAX_PAIRINGS = 1_000_000
SMALL_MONTH_SEATS = 120


def generate(pairings: int, seed: int, source: Instance | None = None) -> Instance:
    """One base with that many pairings: synthetic ones, or a sample of those of `source`, under its rules.

    A small month gets more crew or a lower `min_credit` where no legal roster is found without.
    """
    if type(pairings) is not int or not 1 <= pairings <= MAX_PAIRINGS:
        raise ValueError(f"the number of pairings must be from 1 to {MAX_PAIRINGS}, not {pairings!r}")
    if type(seed) is not int or not 0 <= seed <= MAX_SEED:
        raise ValueError(f"the seed must be from 0 to {MAX_SEED}, not {seed!r}")
    random = PortableRandom(seed)
    if source is None:
        month = staff(RULES, synthetic_pairings(pairings, random), random)
    elif not source.pairings:
        raise ValueError("the instance to sample from has no pairings")
    elif not source.rules.max_credit:
        raise ValueError("the instance to sample from has a max_credit of 0, so no crew could fly it")
    else:
        month = staff(source.rules, sampled_pairings(source, pairings, random), random)
    seats = sum(pairing.crew_needed for pairing in month.pairings)
    return eased(month, random) if seats <= SMALL_MONTH_SEATS else month
