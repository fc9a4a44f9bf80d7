"""Pairings drawn from an existing month."""

from dataclasses import replace

from fairline.generator.portable_random import PortableRandom
from fairline_model.instance import Instance
from fairline_model.records import Pairing


def sampled_pairings(source: Instance, count: int, random: PortableRandom) -> list[Pairing]:
    """As one base, in order of start. Beyond the source's size, every id gains the number of its copy."""
    size = len(source.pairings)
    order = random.shuffled(source.pairings)
    drawn = [
        replace(pairing, id=f"{pairing.id}-{first // size}" if count > size else pairing.id, base="")
        for first in range(0, count, size)
        for pairing in order[: count - first]
    ]
    return sorted(drawn, key=lambda pairing: (source.calendar.minute(pairing.start), pairing.id))
