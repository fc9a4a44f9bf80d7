"""A client of the Fairline service.

with Client("127.0.0.1:50051") as client:
    job = client.submit(fairline.load("examples/month"), time_limit=60)
    client.wait(job.id)
    result = client.result(job.id).result
"""

from fairline.client.calls import Client
from fairline.client.errors import ServiceError
from fairline.client.records import Cluster, Event, Incumbent, Job, JobResult, JobState, StateChange

__all__ = [
    "Client",
    "Cluster",
    "Event",
    "Incumbent",
    "Job",
    "JobResult",
    "JobState",
    "ServiceError",
    "StateChange",
]
