"""The command line."""

import atexit
import gc
import io
import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from fairline.cli.exits import reporting_failures

# Each command is the function of that name in the module of that name, under its heading in the help.
_COMMANDS = {
    **dict.fromkeys(("solve", "check", "carry-over", "template", "generate"), "Commands"),
    **dict.fromkeys(("serve", "submit", "request", "watch", "result", "cancel", "jobs", "node"), "Service"),
    **dict.fromkeys(("backup", "restore"), "Service"),
}


def _function(name: str) -> Any:
    return reporting_failures(getattr(import_module(f"{__name__}.{name}"), name))


def _build(name: str) -> Any:
    holder = typer.Typer(add_completion=False)
    if name == "import":
        importers = typer.Typer(no_args_is_help=True, help="Turn another format into an instance.")
        importers.command("gerad")(_function("import_gerad"))
        holder.add_typer(importers, name=name)
    else:
        holder.command(name, rich_help_panel=_COMMANDS[name])(_function(name.replace("-", "_")))
    return typer.main.get_group(holder).commands[name]


class _LazyCommands(TyperGroup):
    """Imports only the command that runs, so that none waits for what the others need."""

    def list_commands(self, ctx: Any) -> list[str]:
        return [*_COMMANDS, "import"]

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        names = self.list_commands(ctx)
        for name in [cmd_name] if cmd_name in names else names:  # A misspelt name is compared with all.
            if name not in self.commands:
                self.commands[name] = _build(name)
        return self.commands.get(cmd_name)


app = typer.Typer(
    cls=_LazyCommands, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)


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
    # Libraries and months are many long-lived objects, which the collector would scan again and again.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    app(prog_name="fairline")
