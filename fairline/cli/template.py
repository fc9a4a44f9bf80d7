"""fairline template"""

from pathlib import Path
from typing import Annotated

import typer

from fairline.cli.exits import ExitCode, fail
from fairline.cli.output import say
from fairline.files.writers.atomic import prepare_folder
from fairline.files.writers.template import template_workbook


def template(
    file: Annotated[Path, typer.Argument(metavar="FILE.xlsx", help="The workbook to write.")],
) -> None:
    """Write a workbook to fill in with your own month."""
    if file.suffix.lower() != ".xlsx":
        fail(f"{file} must end in .xlsx", ExitCode.BAD_INPUT)
    content = template_workbook()
    prepare_folder(file.parent)
    try:
        with file.open("xb") as new:
            new.write(content)
    except FileExistsError:
        fail(f"{file} exists, and may hold your month; choose another name", ExitCode.BAD_INPUT)
    say(f"{file} holds an example month. Replace its rows with your own, then run: fairline check {file}")
