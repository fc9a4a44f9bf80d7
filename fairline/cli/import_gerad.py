"""fairline import gerad"""

from pathlib import Path
from typing import Annotated

import typer

from fairline.cli.new_instance import save_new_instance
from fairline.cli.output import warn
from fairline.cli.parameters import Force, OutFolder


def import_gerad(
    source: Annotated[
        Path,
        typer.Argument(
            metavar="SOURCE", help="Folder with day_N.csv, initialSolution.in and listOfBases.csv."
        ),
    ],
    out: OutFolder,
    force: Force = False,
) -> None:
    """Import one fleet of the GERAD crew scheduling data sets."""
    from fairline.files.readers.gerad import read_gerad

    instance, warnings = read_gerad(source)
    warn(warnings)
    save_new_instance(instance, out, force)
