"""The functions of the Python API."""

import threading
import warnings
from collections.abc import Callable, Iterable
from datetime import date, datetime
from os import PathLike
from pathlib import Path

from fairline import engine
from fairline.files.errors import InputWarning
from fairline.files.readers.instance import read_instance
from fairline.files.readers.published import freeze_time, read_start
from fairline.files.readers.roster import read_published, read_roster
from fairline.files.writers.result import write_result
from fairline_model import carry_over as carrying
from fairline_model.instance import Instance
from fairline_model.options import CHANGE_PRICE, Method, Objective, Options
from fairline_model.progress import Progress
from fairline_model.result import Result
from fairline_model.roster import Roster


def load(folder: str | PathLike[str]) -> Instance:
    """Read an instance folder. Raises InputError with every fault; suspect input gives an InputWarning."""
    instance, cautions = read_instance(Path(folder))
    _warn(cautions)
    return instance


def load_roster(instance: Instance, file: str | PathLike[str]) -> Roster:
    """Read an assignments file. Raises InputError if it names a pairing or member that the instance lacks."""
    roster, cautions = read_roster(Path(file), instance)
    _warn(cautions)
    return roster


def load_published(file: str | PathLike[str]) -> Roster:
    """Read an assignments file to re-plan from. It may name pairings and members that are gone."""
    roster, cautions = read_published(Path(file))
    _warn(cautions)
    return roster


def solve(
    instance: Instance,
    *,
    method: Method | str = Method.AUTO,
    objective: Objective | str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    start_from: Roster | str | PathLike[str] | None = None,
    change_price: float = CHANGE_PRICE,
    freeze_before: datetime | date | str | None = None,
    workers: int | None = None,
    ray: str | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Search for the fairest legal roster. The result's `status` says whether a complete one was found.

    `time_limit` is in seconds of search: compiling and starting Ray come before it. Without one, the `seed`
    alone decides the roster. Workers are threads, one a core by default, unless `ray` is "local" or a
    cluster's address. Setting `stop` ends the search with the best roster so far.

    `start_from` is a published roster, or its file, to change as little as pays. Each change costs as much as
    one member being `change_price` minutes from fair. Its pairings that start before `freeze_before` stay as
    they are. A time without an offset is each base's own.
    """
    if isinstance(start_from, str | PathLike):
        start_from, cautions = read_start(Path(start_from), instance, frozen=freeze_before is not None)
        _warn(cautions)
    costs = Objective(objective) if objective else None
    options = Options(
        method=Method(method),
        objective=costs,
        time_limit=time_limit,
        seed=seed,
        start_from=start_from,
        change_price=change_price,
        freeze_before=freeze_time(freeze_before),
    )
    if workers is not None and workers < 1:
        raise ValueError(f"workers must be at least 1, not {workers}")
    report = on_progress if on_progress is not None else lambda _: None
    engine.load_kernels(report)
    stop = stop or threading.Event()
    with engine.start_workers(workers, ray, options, stop, report) as pool:
        return engine.search(instance, options, pool, stop, report)


def save(instance: Instance, result: Result, folder: str | PathLike[str]) -> None:
    """Write the result files, the report and the workbook, replacing any earlier result as a whole.

    The rosters that it replaces are first copied to the subfolder `kept`.
    """
    write_result(instance, result, Path(folder))


def carry_over(instance: Instance, roster: Roster, next_instance: Instance) -> Instance:
    """The next month, with the carry-ins, history and ledger that this month's roster leaves to it.

    Raises ValueError if the months do not follow each other, or the roster is not legal. Open seats are fine.
    """
    carried, change = carrying.carry_over(instance, roster, next_instance)
    _warn(change.warnings)
    return carried


def _warn(cautions: Iterable[str]) -> None:
    for caution in cautions:
        warnings.warn(caution, InputWarning, stacklevel=3)
