"""fairline watch"""

import threading
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fairline.cli.exits import ExitCode, fail
from fairline.cli.outcome import present, state_text
from fairline.cli.output import complain
from fairline.cli.progress import open_display
from fairline.cli.remote import CaFile, JobId, Server, Tls, TokenFile, connected
from fairline.cli.signals import abort_on_signal
from fairline.files.writers.result import prepare_results
from fairline_model.progress import Progress

if TYPE_CHECKING:
    from fairline.client import Client, Job

LOST = "lost the server; trying to reconnect"
BACK = "the server is back"

OptionalOut = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Folder to write the result to at the end.")
]


def watch(
    job_id: JobId,
    server: Server,
    out: OptionalOut = None,
    token_file: TokenFile = None,
    tls: Tls = None,
    ca_file: CaFile = None,
) -> None:
    """Follow a job to its end. Ctrl-C leaves it running."""
    with connected(server, token_file, tls, ca_file) as client:
        job = client.job(job_id)
        if out:
            prepare_results(out, instance_folder=out)
        try:
            _follow(client, job)
        except KeyboardInterrupt:
            complain("Stopped watching. The job goes on.")
            raise typer.Exit(ExitCode.FAILED) from None
        job = client.job(job_id)
        if job.state == "failed":
            kept = "\n`fairline result` writes the best roster that it found." if job.incumbent else ""
            fail(f"the job {state_text(job)}{kept}")
        if job.reason:
            complain(f"The job {state_text(job)}.")
        code = present(client, job, out)
    raise typer.Exit(code)


def _follow(client: "Client", job: "Job") -> None:
    from fairline.client import StateChange

    with abort_on_signal(), closing(open_display(threading.Event(), job.options.time_limit)) as display:
        for event in client.watch(job.id, on_outage=lambda error: display.note(LOST if error else BACK)):
            match event.news:
                case Progress() as progress:
                    display.show(progress)
                case StateChange(state, reason) if not state.ended:
                    display.note(f"{state}: {reason}" if reason else state)
