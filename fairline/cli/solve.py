"""fairline solve"""

import threading
from contextlib import closing

import typer

from fairline import engine
from fairline.cli.closing import closing_lines, exit_code
from fairline.cli.exits import fail
from fairline.cli.output import say
from fairline.cli.parameters import (
    ChangePrice,
    FreezeBefore,
    InstanceFolder,
    MethodChoice,
    ObjectiveChoice,
    OutFolder,
    Ray,
    Seed,
    StartFrom,
    TimeLimit,
    Workers,
    search_options,
)
from fairline.cli.progress import open_display
from fairline.cli.search_input import read_search
from fairline.cli.signals import abort_on_signal, exit_on_signal, stop_on_signal
from fairline.files.writers.result import prepare_results, write_fresh_result
from fairline.files.writers.summary import summarise
from fairline_model.options import Method


def solve(
    folder: InstanceFolder,
    out: OutFolder,
    time_limit: TimeLimit = None,
    seed: Seed = 0,
    workers: Workers = None,
    ray: Ray = None,
    method: MethodChoice = Method.AUTO,
    objective: ObjectiveChoice = None,
    start_from: StartFrom = None,
    change_price: ChangePrice = None,
    freeze_before: FreezeBefore = None,
) -> None:
    """Find the fairest legal roster. Ctrl-C writes the best one so far."""
    options = search_options(method, objective, time_limit, seed, start_from, change_price)
    instance, options = read_search(folder, start_from, options, freeze_before)
    prepare_results(out, folder)

    from fairline_workers.pools.interface import PoolError

    stop = threading.Event()
    try:
        with abort_on_signal(), closing(open_display(stop, time_limit)) as display:
            with exit_on_signal(display.close):
                engine.load_kernels(display.show)
            # In this order, because starting Ray replaces signal handlers.
            with (
                engine.start_workers(workers, ray, options, stop, display.show) as pool,
                stop_on_signal(stop),
            ):
                result = engine.search(instance, options, pool, stop, display.show)
                written = write_fresh_result(instance, result, out)
                display.close()
                say(*closing_lines(summarise(instance, result)), *written.lines())
    except PoolError as error:
        fail(str(error))
    raise typer.Exit(exit_code(result.status))
