"""fairline result"""

import typer

from fairline.cli.outcome import present
from fairline.cli.parameters import OutFolder
from fairline.cli.remote import CaFile, JobId, Server, Tls, TokenFile, connected
from fairline.files.writers.result import prepare_results


def result(
    job_id: JobId,
    server: Server,
    out: OutFolder,
    token_file: TokenFile = None,
    tls: Tls = None,
    ca_file: CaFile = None,
) -> None:
    """Write a job's best roster so far."""
    with connected(server, token_file, tls, ca_file) as client:
        job = client.job(job_id)
        if job.incumbent:
            prepare_results(out, instance_folder=out)
        code = present(client, job, out)
    raise typer.Exit(code)
