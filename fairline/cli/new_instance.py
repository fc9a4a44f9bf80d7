"""Saving the instance that a command has made."""

from contextlib import suppress
from pathlib import Path

from fairline.cli.exits import ExitCode, fail
from fairline.cli.output import say
from fairline.cli.wording import instance_text
from fairline.files.errors import InputError
from fairline.files.layout import INSTANCE_FILES, TABLES
from fairline.files.readers.instance import read_instance
from fairline.files.writers.instance import write_instance
from fairline.files.writers.kept import keep, kept_lines
from fairline_model.instance import Instance


def save_new_instance(instance: Instance, folder: Path, force: bool) -> None:
    """A mistyped --out must not cost a planner their month."""
    is_occupied = any((folder / name).exists() for name in INSTANCE_FILES)
    if force or not is_occupied:
        say(*kept_lines(keep(folder, [TABLES["pins"]])))  # Pins may be a whole published roster.
        write_instance(instance, folder)
    elif not _holds(folder, instance):
        fail(f"{folder} holds a different instance; add --force to replace it", ExitCode.BAD_INPUT)
    say(f"{folder} holds {instance_text(instance)}.")


def _holds(folder: Path, instance: Instance) -> bool:
    with suppress(InputError):
        return read_instance(folder)[0] == instance
    return False
