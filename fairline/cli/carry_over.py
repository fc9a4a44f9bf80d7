"""fairline carry-over"""

from pathlib import Path
from typing import Annotated

import typer

from fairline.cli.exits import ExitCode, fail
from fairline.cli.output import counted, say, warn
from fairline.cli.parameters import InstanceFolder
from fairline.files.carry_over import carry_into
from fairline.files.readers.instance import read_instance
from fairline.files.readers.roster import read_roster
from fairline_model.carry_over import IllegalRoster

_NOUNS = {"activities": "carry-in", "history": "history row", "ledger": "ledger row", "pins": "pin"}


def carry_over(
    folder: InstanceFolder,
    assignments: Annotated[Path, typer.Argument(metavar="ASSIGNMENTS", help="The month's roster.")],
    into: Annotated[
        Path, typer.Option("--into", metavar="NEXT_INSTANCE", help="The next month's folder or workbook.")
    ],
) -> None:
    """Write the next month's carry-ins, history and ledger."""
    instance, cautions = read_instance(folder)
    roster, doubts = read_roster(assignments, instance)
    warn([*cautions, *doubts])
    try:
        change, files = carry_into(instance, roster, into)
    except IllegalRoster as error:
        fail(f"{assignments}: {error}", ExitCode.NO_ROSTER)
    warn(change.warnings)
    counts = (
        counted(len(rows), _NOUNS[name]) for name, rows in change.added.items() if rows or name != "pins"
    )
    say(f"Carried over {', '.join(counts)}.")
    say(f"Wrote {', '.join(map(str, files))}" if files else f"{into} already had them, and is unchanged.")
