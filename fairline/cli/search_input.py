"""Reading what `solve` and `submit` search from."""

from dataclasses import replace
from pathlib import Path

import typer

from fairline.cli.output import warn
from fairline.files.readers.instance import read_instance
from fairline.files.readers.published import freeze_time, read_start
from fairline_model.instance import Instance
from fairline_model.options import Options


def read_search(
    source: Path, start_from: Path | None, options: Options, freeze_before: str | None = None
) -> tuple[Instance, Options]:
    """The month, and the options with the published roster and its freeze in them. Prints any warnings."""
    if freeze_before is not None and start_from is None:
        raise typer.BadParameter("--freeze-before keeps part of a published roster, so it needs --start-from")
    instance, warnings = read_instance(source)
    warn(warnings)
    if start_from is None:
        return instance, options
    published, warnings = read_start(start_from, instance, frozen=freeze_before is not None)
    warn(warnings)
    try:
        return instance, replace(options, start_from=published, freeze_before=freeze_time(freeze_before))
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint="--freeze-before") from None
