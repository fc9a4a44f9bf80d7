"""What a re-plan starts from: the published roster, and the time before which it is frozen."""

from datetime import date, datetime, time
from pathlib import Path

from fairline.files import layout
from fairline.files.errors import Ambiguous, refusal
from fairline.files.parsing.moments import parse_moment
from fairline.files.readers.roster import read_published
from fairline_model.instance import Instance
from fairline_model.roster import Roster


def read_start(path: Path, instance: Instance, *, frozen: bool) -> tuple[Roster, list[str]]:
    """A roster that says nothing about this month is refused where it would stand in for a real one."""
    published, warnings = read_published(path, instance)
    pairings = {pairing.id for pairing in instance.pairings}
    if any(pairing in pairings and crew in instance.members for pairing, crew in published):
        return published, warnings
    cause = "it gives no pairing of this month to one of its crew"
    kept = path.resolve().parent / layout.KEPT
    if not any(crew for _, crew in published) and kept.is_dir():
        raise refusal(path, None, f"{cause}; the rosters that earlier runs replaced are in {kept}")
    if frozen:
        raise refusal(path, None, f"{cause}, so a freeze would leave every earlier seat open")
    return published, [*warnings, f"{path}: {cause}, so nothing is kept"]


def freeze_time(given: datetime | date | str | None) -> datetime | None:
    """A date means the midnight that begins it."""
    if isinstance(given, str):
        try:
            return parse_moment(given.strip())
        except Ambiguous:
            raise ValueError(f"{given!r} could be two dates; write it as in 2000-01-31 14:05") from None
        except ValueError as error:
            raise ValueError(f"{given!r} {error}") from None
    if isinstance(given, date) and not isinstance(given, datetime):
        return datetime.combine(given, time())
    return given
