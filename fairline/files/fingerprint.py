"""A workbook's record of the roster that it was written with, by which hand edits are told from the rest."""

from collections.abc import Iterable
from hashlib import sha256

PROPERTY = "Fairline roster"


def fingerprint(seats: Iterable[tuple[str, str | None]]) -> str:
    """Of the (pairing, member) pairs, whatever their order."""
    taken = sorted({(pairing, crew) for pairing, crew in seats if crew})
    return sha256(ascii(taken).encode()).hexdigest()
