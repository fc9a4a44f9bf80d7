"""How many jobs run at once, and why a queued one must wait. No reason tells of another tenant's jobs."""

from collections.abc import Sequence
from dataclasses import dataclass

from fairline_coordinator.service.jobs.recovery import must_run_alone
from fairline_coordinator.service.settings import USUAL_RUNNING_JOBS, USUAL_SPARE_SLOTS, Settings
from fairline_coordinator.service.storage.store import Record

BEHIND_OWN_JOBS = "waiting behind your earlier queued jobs"
NO_FREE_SLOT = "waiting for a running job to end: the server has no free slot"
TO_RUN_ALONE = "waiting for the running jobs to end: after crashes of the server, this job must run alone"
FOR_A_LONE_JOB = "waiting for a job that must run alone, after crashes of the server"


@dataclass(frozen=True, kw_only=True)
class Slots:
    """Any job may take one of the `shared` slots. The `spare` ones are for tenants with nothing running.

    Pre-empting a job would need no spare slot, but would let one tenant change another's roster.
    """

    shared: int
    spare: int
    per_tenant: int

    @classmethod
    def of(cls, settings: Settings) -> "Slots":
        shared, spare = settings.running_jobs, settings.spare_slots
        if spare is None:  # An operator who states only how many jobs run may have memory for no more.
            spare = USUAL_SPARE_SLOTS if shared is None else 0
        if shared is None:
            shared = USUAL_RUNNING_JOBS
        return cls(shared=shared, spare=spare, per_tenant=min(settings.tenant_running_jobs or shared, shared))

    def obstacle(self, job: Record, running: Sequence[Record]) -> str | None:
        """What the job waits for, or None if it may start."""
        own = sum(other.tenant == job.tenant for other in running)
        if own and own >= self.per_tenant:
            return f"waiting for one of your jobs to end: a tenant may run {self.per_tenant:,} at once"
        if len(running) >= self.shared + (0 if own else self.spare):
            return NO_FREE_SLOT
        if running and must_run_alone(job):
            return TO_RUN_ALONE
        return FOR_A_LONE_JOB if any(map(must_run_alone, running)) else None
