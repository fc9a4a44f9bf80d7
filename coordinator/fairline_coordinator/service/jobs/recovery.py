"""What becomes of a job that was running when its server died.

Nothing says which of the running jobs, if any, was to blame. So jobs that have seen a few crashes run
alone, and only one that then goes on crashing is failed.
"""

from fairline_coordinator.service.jobs.journal import Journal, state_event
from fairline_coordinator.service.storage.store import Record
from fairline_proto.v1 import fairline_pb2 as pb

CRASHES_TO_RUN_ALONE, MAX_CRASHES = 2, 4


def must_run_alone(record: Record) -> bool:
    return record.crashes >= CRASHES_TO_RUN_ALONE


def recover(journal: Journal) -> None:
    if journal.record.job.state == pb.JOB_STATE_QUEUED:
        return
    if journal.record.job.state == pb.JOB_STATE_WAITING:  # It was doing nothing, so it is not to blame.
        journal.write([state_event(pb.JOB_STATE_QUEUED, "the server died while this job waited for workers")])
        return
    crashes = journal.record.crashes + 1
    if crashes >= MAX_CRASHES:
        reason = (
            f"the server died {crashes} times in a row while running this job, "
            f"the last {crashes - CRASHES_TO_RUN_ALONE} with no other job running"
        )
        journal.write([state_event(pb.JOB_STATE_FAILED, reason)], crashes=crashes)
    else:
        alone = ", so it will run alone" if crashes >= CRASHES_TO_RUN_ALONE else ""
        reason = f"the server died while running this job{alone}"
        journal.write([state_event(pb.JOB_STATE_QUEUED, reason)], crashes=crashes)
