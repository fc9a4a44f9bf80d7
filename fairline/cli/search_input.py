"""Reading what `solve` and `submit` search from."""

from dataclasses import replace
from pathlib import Path

from fairline.cli.output import warn
from fairline.files.readers.instance import read_instance
from fairline.files.readers.roster import read_published
from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.roster import Roster


def read_search(source: Path, start_from: Path | None, options: Options) -> tuple[Instance, Options]:
    """The month, and the options with the published roster in them. Prints any warnings."""
    instance, warnings = read_instance(source)
    warn(warnings)
    if start_from is None:
        return instance, options
    published, warnings = read_published(start_from, instance)
    warn(warnings)
    if not _bears_on(instance, published):
        warn([f"{start_from}: it gives no pairing of this month to one of its crew, so nothing is kept"])
    return instance, replace(options, start_from=published)


def _bears_on(instance: Instance, published: Roster) -> bool:
    pairings = {pairing.id for pairing in instance.pairings}
    members = {member.id for member in instance.crew}
    return any(pairing in pairings and crew in members for pairing, crew in published)
