"""fairline generate"""

from pathlib import Path
from typing import Annotated

import typer

from fairline.cli.exits import ExitCode, fail
from fairline.cli.new_instance import save_new_instance
from fairline.cli.output import warn
from fairline.cli.parameters import Force, OutFolder, Seed
from fairline.files.readers.instance import read_instance
from fairline_model.records import Regulation


def generate(
    pairings: Annotated[int, typer.Option("--pairings", metavar="N", help="How many pairings.")],
    out: OutFolder,
    seed: Seed = 0,
    source_folder: Annotated[
        Path | None, typer.Option("--from", metavar="INSTANCE", help="Sample this instance's pairings.")
    ] = None,
    regulation: Annotated[
        Regulation | None, typer.Option("--regulation", help="Add this regulation to the rules.")
    ] = None,
    bids: Annotated[bool, typer.Option("--bids", help="Give the crew bids and a seniority.")] = False,
    force: Force = False,
) -> None:
    """Make up a month, with its legs, crew, history, carry-ins and vacations."""
    from fairline import generator

    source = None
    if source_folder:
        source, warnings = read_instance(source_folder)
        warn(warnings)
        if out.exists() and out.samefile(source_folder):
            fail("--out is the folder given to --from, and an input is never replaced", ExitCode.BAD_INPUT)
    try:
        instance = generator.generate(pairings, seed, source, regulation, bids)
    except ValueError as error:
        fail(str(error), ExitCode.BAD_INPUT)
    save_new_instance(instance, out, force)
