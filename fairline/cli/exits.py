"""Exit codes, and failures turned into messages."""

import functools
import re
from collections.abc import Callable
from enum import IntEnum
from typing import NoReturn, ParamSpec

import typer

from fairline.cli.output import complain, counted
from fairline.files.errors import InputError

Parameters = ParamSpec("Parameters")

ABORTED = "Aborted."


class ExitCode(IntEnum):
    OK = 0
    FAILED = 1
    BAD_INPUT = 2
    NO_ROSTER = 3


def fail(message: str, code: ExitCode = ExitCode.FAILED) -> NoReturn:
    for line in f"error: {message}".split("\n"):
        complain(line)
    raise typer.Exit(code)


def reporting_failures(command: Callable[Parameters, None]) -> Callable[Parameters, None]:
    """Leave tracebacks to bugs: whatever a user or their machine can cause gets a message."""

    @functools.wraps(command)
    def run(*args: Parameters.args, **kwargs: Parameters.kwargs) -> None:
        try:
            command(*args, **kwargs)
        except InputError as error:
            for fault in error.faults:
                # Lines to copy into the rules are indented. Any other line break is a user's, and is escaped.
                for line in re.split(r"\n(?=    )", f"error: {fault}"):
                    complain(line)
            if len(error.faults) > 1:
                complain(f"{counted(len(error.faults), 'fault')} in the input.")
            raise typer.Exit(ExitCode.BAD_INPUT) from None
        except KeyboardInterrupt:
            complain(ABORTED)
            raise typer.Exit(ExitCode.FAILED) from None
        except BrokenPipeError:
            raise  # Typer ends quietly.
        except OSError as error:
            fail(str(error))
        except MemoryError:
            fail("out of memory")

    return run
