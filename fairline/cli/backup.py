"""fairline backup"""

from pathlib import Path
from typing import Annotated

import typer

from fairline.cli.exits import ExitCode, fail
from fairline.cli.output import counted, say


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The new file to write.")],
    data: Annotated[Path, typer.Option("--data", metavar="DIR", help="The server's data folder.")],
) -> None:
    """Copy a server's jobs to one file. The server may be running."""
    from fairline_coordinator.service.errors import CannotServe, Misconfigured
    from fairline_coordinator.service.storage.backups import back_up

    try:
        jobs = back_up(data, file)
    except CannotServe as error:
        fail(str(error), ExitCode.BAD_INPUT if isinstance(error, Misconfigured) else ExitCode.FAILED)
    say(f"Backed up {counted(jobs, 'job')} to {file}.")
