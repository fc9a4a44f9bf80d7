"""Arguments and options that several commands share."""

import re
from pathlib import Path
from typing import Annotated

import typer

from fairline_model.options import CHANGE_PRICE, Method, Objective, Options


def _ray_target(text: str | None) -> str | None:
    if text not in (None, "local") and not re.fullmatch(r"[^/\s]+:\d{1,5}", text or ""):
        raise typer.BadParameter(f"give 'local' or the HOST:PORT of a Ray head, not {text!r}")
    return text


InstanceFolder = Annotated[
    Path,
    typer.Argument(metavar="INSTANCE", help="A workbook, or a folder with rules.toml and the CSV files."),
]
OutFolder = Annotated[Path, typer.Option("--out", metavar="DIR", help="Folder to write to.")]
Force = Annotated[bool, typer.Option("--force", help="Replace a different instance in the --out folder.")]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        "--time-limit",
        metavar="SECONDS",
        help="Seconds of search. Without a limit it stops once more work stops paying.",
    ),
]
Seed = Annotated[int, typer.Option("--seed", metavar="N", help="Decides every random choice.")]
MethodChoice = Annotated[Method, typer.Option("--method", case_sensitive=False, help="How to search.")]
ObjectiveChoice = Annotated[
    Objective | None,
    typer.Option(
        "--objective",
        case_sensitive=False,
        help="What a line costs in column generation: by default exact for auto, step for the thesis's.",
    ),
]
StartFrom = Annotated[
    Path | None,
    typer.Option(
        "--start-from",
        metavar="ASSIGNMENTS",
        help="A published roster to re-plan from, changing few of its assignments.",
    ),
]
ChangePrice = Annotated[
    float | None,
    typer.Option(
        "--change-price",
        metavar="MINUTES",
        help=(
            "With --start-from, a change costs as much as one member being this far from fair. "
            f"Higher means fewer changes; {CHANGE_PRICE:g} by default."
        ),
    ),
]
FreezeBefore = Annotated[
    str | None,
    typer.Option(
        "--freeze-before",
        metavar="TIME",
        help="With --start-from, pairings that start before this date or time stay as published.",
    ),
]
Workers = Annotated[
    int | None, typer.Option("--workers", metavar="N", min=1, help="How many workers. One a core by default.")
]
Ray = Annotated[
    str | None,
    typer.Option(
        "--ray",
        metavar="local|ADDRESS",
        callback=_ray_target,
        help="Run the workers on embedded Ray or on a cluster.",
    ),
]


def search_options(
    method: Method,
    objective: Objective | None,
    time_limit: float | None,
    seed: int,
    start_from: Path | None = None,
    change_price: float | None = None,
) -> Options:
    """Checks the options before any file is read. `read_search` adds the published roster."""
    if change_price is not None and start_from is None:
        raise typer.BadParameter("--change-price is the price of changing a roster, so it needs --start-from")
    price = CHANGE_PRICE if change_price is None else change_price
    try:
        return Options(
            method=method, objective=objective, time_limit=time_limit, seed=seed, change_price=price
        )
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None
