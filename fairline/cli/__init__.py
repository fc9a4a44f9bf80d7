"""The command line."""

import io
import sys
from typing import Annotated

import typer

from fairline.cli.cancel import cancel
from fairline.cli.check import check
from fairline.cli.exits import reporting_failures
from fairline.cli.generate import generate
from fairline.cli.import_gerad import import_gerad
from fairline.cli.jobs import jobs
from fairline.cli.result import result
from fairline.cli.solve import solve
from fairline.cli.submit import submit
from fairline.cli.watch import watch

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(reporting_failures(solve))
app.command()(reporting_failures(check))
app.command()(reporting_failures(generate))

importers = typer.Typer(no_args_is_help=True, help="Turn another format into an instance.")
importers.command("gerad")(reporting_failures(import_gerad))
app.add_typer(importers, name="import")

service_command = app.command(rich_help_panel="Service")
service_command(reporting_failures(submit))
service_command(reporting_failures(watch))
service_command(reporting_failures(result))
service_command(reporting_failures(cancel))
service_command(reporting_failures(jobs))


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"fairline {version('fairline')}")
        raise typer.Exit


@app.callback()
def _fairline(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Fair monthly rosters for airline crew."""


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # An id may not fit the terminal's encoding.
    app(prog_name="fairline")
