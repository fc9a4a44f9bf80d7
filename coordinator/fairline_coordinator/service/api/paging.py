"""Pages of jobs. A token is a place in the order, so jobs that come and go never shift a page."""

import re

from fairline_coordinator.service.errors import invalid_field
from fairline_coordinator.service.storage.store import Position, Store
from fairline_proto.v1 import fairline_pb2 as pb

USUAL_PAGE, LARGEST_PAGE = 100, 1000

_TOKEN = re.compile(r"([0-7][0-9a-f]{15})([0-9a-f]+)")


def list_jobs(store: Store, tenant: str, request: pb.ListJobsRequest) -> pb.ListJobsResponse:
    if request.page_size < 0:
        raise invalid_field("page_size", "this cannot be negative")
    size = min(request.page_size or USUAL_PAGE, LARGEST_PAGE)
    jobs = store.page(tenant, _position(request.page_token) if request.page_token else None, size + 1)
    return pb.ListJobsResponse(
        jobs=jobs[:size], next_page_token=_token(jobs[size - 1]) if jobs[size:] else ""
    )


def _token(job: pb.Job) -> str:
    return f"{job.submit_time.ToNanoseconds():016x}{job.id}"


def _position(token: str) -> Position:
    if match := _TOKEN.fullmatch(token):
        return Position(int(match[1], 16), match[2])
    raise invalid_field("page_token", "this is not the next_page_token of an earlier page")
