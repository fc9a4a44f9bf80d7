"""fairline restore"""

from pathlib import Path
from typing import Annotated

import typer

from fairline.cli.exits import ExitCode, fail
from fairline.cli.output import counted, say


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The file that backup wrote.")],
    data: Annotated[Path, typer.Option("--data", metavar="DIR", help="A data folder with no job store.")],
) -> None:
    """Make a data folder from a backup."""
    from fairline_coordinator.service.errors import CannotServe, Misconfigured
    from fairline_coordinator.service.storage.backups import restore_backup

    try:
        jobs = restore_backup(file, data)
    except CannotServe as error:
        fail(str(error), ExitCode.BAD_INPUT if isinstance(error, Misconfigured) else ExitCode.FAILED)
    say(f"Restored {counted(jobs, 'job')} to {data}.")
