"""fairline jobs"""

import json
from dataclasses import asdict, replace
from datetime import datetime
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fairline.cli.output import complain, printable, say
from fairline.cli.progress import bids_text
from fairline.cli.remote import CaFile, Server, Tls, TokenFile, connected
from fairline_model.options import Options
from fairline_model.result import Status

if TYPE_CHECKING:
    from fairline.client import Job

_HEADER = ("job", "state", "submitted", "pairings", "crew", "inequity", "bids", "name", "reason")
_FIGURES = ("pairings", "crew", "inequity")


def jobs(
    server: Server,
    limit: Annotated[
        int | None, typer.Option("--limit", metavar="N", min=1, max=2**31, help="List only the newest N.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the list as JSON.")] = False,
    token_file: TokenFile = None,
    tls: Tls = None,
    ca_file: CaFile = None,
) -> None:
    """List your jobs, newest first."""
    with connected(server, token_file, tls, ca_file) as client:
        found = list(islice(client.jobs(), limit))
    if as_json:
        typer.echo(json.dumps(list(map(_fields, found)), indent=2, default=datetime.isoformat))
    elif found:
        say(*_table(list(map(_row, found))))
    else:
        complain("There are no jobs.")


def _fields(job: "Job") -> dict[str, Any]:
    """Of a published roster, only whether there is one."""
    options = {**vars(job.options), "start_from": job.options.start_from is not None}
    return {**asdict(replace(job, options=Options())), "options": options}


def _row(job: "Job") -> tuple[str, ...]:
    submitted = f"{job.submit_time.astimezone():%Y-%m-%d %H:%M}"
    size = f"{job.pairings:,}", f"{job.crew:,}"
    best = job.incumbent
    figures = _inequity(job), bids_text(best) if best and best.status == Status.COMPLETE else ""
    return tuple(map(printable, (job.id, job.state, submitted, *size, *figures, job.name, job.reason)))


def _inequity(job: "Job") -> str:
    """That of a partial roster would look better than it is."""
    if job.incumbent is None:
        return "-"
    return (
        f"{job.incumbent.inequity:.1f}" if job.incumbent.status == Status.COMPLETE else job.incumbent.status
    )


def _table(rows: list[tuple[str, ...]]) -> list[str]:
    """With a header, and with the column of bids only if a job has any."""
    has_bids = any(row[_HEADER.index("bids")] for row in rows)
    rows = [_HEADER, *rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.rjust(width) if title in _FIGURES else cell.ljust(width)
            for title, cell, width in zip(_HEADER, row, widths, strict=True)
            if has_bids or title != "bids"
        ).rstrip()
        for row in rows
    ]
