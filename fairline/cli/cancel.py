"""fairline cancel"""

from fairline.cli.outcome import state_text
from fairline.cli.output import say
from fairline.cli.remote import CaFile, JobId, Server, Tls, TokenFile, connected


def cancel(
    job_id: JobId, server: Server, token_file: TokenFile = None, tls: Tls = None, ca_file: CaFile = None
) -> None:
    """Stop a job, and keep its best roster."""
    with connected(server, token_file, tls, ca_file) as client:
        client.cancel(job_id)
        job = client.wait(job_id)
    kept = "`fairline result` writes its best roster." if job.incumbent else "It has no roster."
    say(f"The job {state_text(job)}. {kept}")
