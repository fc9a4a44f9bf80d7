"""fairline submit"""

from pathlib import Path
from typing import Annotated

import typer

from fairline.cli.output import say
from fairline.cli.parameters import (
    ChangePrice,
    FreezeBefore,
    InstanceFolder,
    MethodChoice,
    ObjectiveChoice,
    Seed,
    StartFrom,
    TimeLimit,
    search_options,
)
from fairline.cli.remote import CaFile, Server, Tls, TokenFile, connected, sendable
from fairline.cli.search_input import read_search
from fairline_model.options import Method

MaxWorkers = Annotated[
    int | None,
    typer.Option(
        "--workers",
        metavar="N",
        min=1,
        max=2**31 - 1,
        help="The most workers to use. By default, a fair share of all.",
    ),
]
Name = Annotated[
    str | None,
    typer.Option("--name", metavar="TEXT", help="A label for the job. By default, the folder's name."),
]
Key = Annotated[
    str | None,
    typer.Option("--key", metavar="TEXT", help="Submitting again with this key gives the same job."),
]


def job_name(folder: Path, name: str | None) -> str:
    return sendable(folder.resolve().name if name is None else name) or ""


def submit(
    folder: InstanceFolder,
    server: Server,
    time_limit: TimeLimit = None,
    seed: Seed = 0,
    workers: MaxWorkers = None,
    method: MethodChoice = Method.AUTO,
    objective: ObjectiveChoice = None,
    start_from: StartFrom = None,
    change_price: ChangePrice = None,
    freeze_before: FreezeBefore = None,
    name: Name = None,
    key: Key = None,
    token_file: TokenFile = None,
    tls: Tls = None,
    ca_file: CaFile = None,
) -> None:
    """Send a month to a server, and print the id of its job."""
    options = search_options(method, objective, time_limit, seed, start_from, change_price)
    instance, options = read_search(folder, start_from, options, freeze_before)
    with connected(server, token_file, tls, ca_file) as client:
        job = client.submit(
            instance,
            **vars(options),
            workers=workers,
            name=job_name(folder, name),
            idempotency_key=sendable(key),
        )
    say(job.id)
