"""Builds benchmark months from the unpacked archive of the GERAD crew scheduling data.

`fleet-N` is a fleet as published. The other months add random draws, which one seed repeats anywhere.
"""

import argparse
import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks.harness import LADDER
from benchmarks.months import saved
from fairline.files.errors import InputError
from fairline.files.readers.gerad import read_gerad
from fairline.generator import generate
from fairline.generator.portable_random import PortableRandom
from fairline.generator.staffing import qualified_crew
from fairline_model.instance import Instance
from fairline_model.records import Bid, BidPolicy, Rules, Wish

FLEETS, LADDER_FLEETS = range(1, 8), range(4, 8)
SIZES = (*LADDER, 10 * LADDER[-1])

# The recipe for bids of the paper that the data comes with.
_PREFERRED_SHARE, _LEG_POINTS = 0.1, 100
_ASKING_SHARE, _DAYS_ASKED, _DAYS_POINTS = 0.3, (3, 15), 1000
_EXTRA_CREDIT = 120  # For each pairing.

_TIGHT_SIZE, _UNDERSTAFFED_SIZE = 974, 291
_TIGHT_RULES: Mapping[str, Any] = {"min_credit": 4440, "max_credit": 4530, "min_days_off": 17}
_MISSING_SHARE = 0.16  # Of the crew, so that the rest cannot hold the month's credit.


def read_fleets(archive: Path) -> dict[int, Instance]:
    """An unpacked archive may have a folder of its own around the fleets."""
    fleets = {}
    for number in FLEETS:
        name = f"instance{number}"
        found = (path for pattern in (name, f"*/{name}") for path in sorted(archive.glob(pattern)))
        fleets[number], warnings = read_gerad(next(found, archive / name))
        for warning in warnings:
            print(warning, file=sys.stderr)
    return fleets


def with_bids(fleet: Instance, seed: int) -> Instance:
    """Everybody prefers some of their base's legs, and some ask for days off. Only points count."""
    random, days, date = PortableRandom(seed), fleet.rules.days, fleet.calendar.date
    flights: dict[str, set[str]] = {base: set() for base in fleet.bases}
    for leg in fleet.legs:
        if not leg.deadhead:
            flights.setdefault(fleet.pairings_by_id[leg.pairing].base, set()).add(leg.flight)
    asking, bids = random.shuffled(fleet.crew)[: round(_ASKING_SHARE * len(fleet.crew))], []
    for member in fleet.crew:
        own = sorted(flights[member.base])
        preferred = random.shuffled(own)[: round(_PREFERRED_SHARE * len(own))]
        bids += [Bid(member.id, Wish.FLIGHT, _LEG_POINTS, flight) for flight in sorted(preferred)]
        if member in asking:
            length = min(random.between(*_DAYS_ASKED), days)
            first = random.between(0, days - length)
            bids.append(Bid(member.id, Wish.OFF, _DAYS_POINTS, "", date(first), date(first + length - 1)))
    return replace(
        fleet,
        rules=replace(fleet.rules, bid_policy=BidPolicy.TOTAL, max_inequity=math.inf),
        pairings=[replace(pairing, credit=pairing.credit + _EXTRA_CREDIT) for pairing in fleet.pairings],
        bids=bids,
    )


def ladder_source(fleets: Sequence[Instance]) -> Instance:
    """Their pairings at one base, under the default rules. Without legs, as the thesis's months are."""
    pairings = [replace(pairing, base="") for fleet in fleets for pairing in fleet.pairings]
    return Instance(Rules(fleets[0].rules.start, fleets[0].rules.days), pairings, qualified_crew(1, pairings))


def understaffed(month: Instance) -> Instance:
    free = [member for member in month.crew if not month.activities_of(member.id)]
    missing = free[: round(_MISSING_SHARE * len(month.crew))]
    return replace(month, crew=[member for member in month.crew if member not in missing])


def months(fleets: Mapping[int, Instance], sizes: Sequence[int], seed: int) -> Iterator[tuple[str, Instance]]:
    for number, fleet in fleets.items():
        yield f"fleet-{number}", replace(fleet, legs=())  # No rule of theirs reads the legs.
        yield f"fleet-{number}-bids", with_bids(fleet, seed)
    source = ladder_source([fleets[number] for number in LADDER_FLEETS])
    for size in sizes:
        month = generate(size, seed, source)
        yield f"ladder-{size}", month
        if size == _TIGHT_SIZE:
            yield f"tight-{size}", replace(month, rules=replace(month.rules, **_TIGHT_RULES))
        if size == _UNDERSTAFFED_SIZE:
            yield f"understaffed-{size}", understaffed(month)


def main(words: Sequence[str] | None = None) -> int:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("archive", type=Path, help="the folder that holds instance1 to instance7")
    arguments.add_argument("out", type=Path, help="a new or empty folder, to give the benchmarks as --data")
    arguments.add_argument("--seed", type=int, default=1)
    arguments.add_argument("--sizes", type=int, nargs="*", default=SIZES, help="the ladder's, in pairings")
    wanted = arguments.parse_args(words)
    if wanted.out.exists() and (wanted.out.is_file() or any(wanted.out.iterdir())):
        arguments.error(f"{wanted.out} is not an empty folder")
    try:
        built = dict(months(read_fleets(wanted.archive), wanted.sizes, wanted.seed))
    except (InputError, ValueError) as error:
        arguments.error(str(error))
    for name, month in built.items():
        print(f"{saved(month, wanted.out / name)}: {len(month.pairings)} pairings, {len(month.crew)} crew")
    return 0


if __name__ == "__main__":
    sys.exit(main())
