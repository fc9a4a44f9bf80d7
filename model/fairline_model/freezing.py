"""The part of a published roster that has been flown, or is about to be, and must stay as it is."""

from collections import defaultdict
from typing import NamedTuple

from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.records import Pin
from fairline_model.seats import seated
from fairline_model.stopping import watched


class Frozen(NamedTuple):
    """`instance` has a pin for each frozen seat that was taken. No other seat of `pairings` may be."""

    instance: Instance
    pairings: frozenset[str]


def freeze(instance: Instance, options: Options) -> Frozen:
    """A time without an offset is each base's own. A seat whose member has left stays open."""
    if options.freeze_before is None:
        return Frozen(instance, frozenset())
    crews: dict[str, dict[str, None]] = defaultdict(dict)
    for pin in watched(instance.pins):
        crews[pin.pairing][pin.crew] = None
    for name, crew in watched(options.start_from or ()):
        if crew and crew in instance.members:
            crews[name][crew] = None
    pins, past = dict.fromkeys(watched(instance.pins)), set()
    for pairing in watched(instance.pairings):
        minute = instance.at_base(pairing.base).calendar.minute
        if minute(pairing.start) < minute(options.freeze_before):
            past.add(pairing.id)
            seats = seated(pairing, list(crews[pairing.id]), instance.members)[: pairing.crew_needed]
            pins.update((Pin(pairing.id, crew), None) for crew in seats if crew)
    return Frozen(instance.with_pins(tuple(pins)), frozenset(past))
