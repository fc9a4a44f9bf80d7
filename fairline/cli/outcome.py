"""A job's best roster, presented as `solve` presents its own."""

from pathlib import Path
from typing import TYPE_CHECKING

from fairline.cli.closing import closing_lines, exit_code
from fairline.cli.exits import ExitCode, fail
from fairline.cli.output import say
from fairline.files.writers.result import write_result
from fairline.files.writers.summary import summarise

if TYPE_CHECKING:
    from fairline.client import Client, Job


def state_text(job: "Job") -> str:
    verb = "has" if job.state in ("succeeded", "failed") else "was" if job.state.ended else "is"
    return f"{verb} {job.state}{f': {job.reason}' if job.reason else ''}"


def present(client: "Client", job: "Job", out: Path | None) -> ExitCode:
    """Print the closing summary, and write the result files if there is an `out`."""
    if job.incumbent is None:
        say(f"There is no roster{'' if job.state.ended else ' yet'}. The job {state_text(job)}.")
        return ExitCode.NO_ROSTER
    fetched = client.result(job.id)
    lines = list(closing_lines(summarise(fetched.instance, fetched.result)))
    if fetched.job.state == "failed" or not fetched.job.state.ended:
        # In place of how the search ended.
        lines[-1] = (
            f"This is the best after {fetched.result.seconds:.1f} s. The job {state_text(fetched.job)}."
        )
    if out:
        try:
            written = write_result(fetched.instance, fetched.result, out)
        except ValueError as error:
            fail(str(error))
        lines += written.lines()
    say(*lines)
    return exit_code(fetched.result.status)
