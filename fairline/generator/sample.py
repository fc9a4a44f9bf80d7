"""Pairings drawn from an existing month, with the legs and limits that go with them."""

from collections import defaultdict
from dataclasses import replace

from fairline.generator.portable_random import PortableRandom
from fairline_model.instance import Instance
from fairline_model.measure_names import MEASURES, MEASURES_OF_LEGS
from fairline_model.records import Leg, Limit, Pairing


def sampled_pairings(source: Instance, count: int, random: PortableRandom) -> tuple[list[Pairing], list[Leg]]:
    """As one base, in order of start. Beyond the source's size, every id gains the number of its copy."""
    size = len(source.pairings)
    order = random.shuffled(source.pairings)
    originals = {
        f"{pairing.id}-{first // size}" if count > size else pairing.id: pairing
        for first in range(0, count, size)
        for pairing in order[: count - first]
    }
    drawn = [replace(pairing, id=name, base="") for name, pairing in originals.items()]
    drawn.sort(key=lambda pairing: (source.calendar.minute(pairing.start), pairing.id))
    legs = defaultdict(list)
    for leg in source.legs:
        legs[leg.pairing].append(leg)
    return drawn, [replace(leg, pairing=each.id) for each in drawn for leg in legs[originals[each.id].id]]


def shared_limits(source: Instance, sample: Instance, *, has_legs: bool) -> list[Limit]:
    """Those for everybody or for a tag that the sample's crew hold, on a measure that the sample has."""
    holders = {"", *sample.crew[0].qualifications}
    measures = {*MEASURES, *(name for pairing in sample.pairings for name in pairing.amounts)}
    if not has_legs:
        measures -= set(MEASURES_OF_LEGS)
    return [limit for limit in source.limits if limit.crew in holders and limit.measure in measures]
