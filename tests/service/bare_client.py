"""A client that knows only stubs compiled from the .proto. Arguments: address, certificate, token file."""

import sys
from datetime import datetime
from pathlib import Path

import fairline_pb2 as pb
import grpc
from fairline_pb2_grpc import RosterServiceStub

address, certificate, token = sys.argv[1], Path(sys.argv[2]).read_bytes(), Path(sys.argv[3]).read_text()
credentials = grpc.composite_channel_credentials(
    grpc.ssl_channel_credentials(certificate), grpc.access_token_call_credentials(token)
)
week = pb.Instance(
    rules=pb.Rules(start=pb.Date(year=2000, month=1, day=1), days=7, min_credit=0, min_days_off=2),
    pairings=[
        pb.Pairing(id=f"T{day}", start=datetime(2000, 1, day, 8), end=datetime(2000, 1, day, 16), credit=300)
        for day in (1, 2, 4, 6)
    ],
    crew=[pb.Member(id="ann"), pb.Member(id="bob")],
)
with grpc.secure_channel(address, credentials, [("grpc.enable_http_proxy", 0)]) as channel:
    service = RosterServiceStub(channel)
    job = service.SubmitJob(pb.SubmitJobRequest(instance=week))
    *_, last = service.WatchJob(pb.WatchJobRequest(job_id=job.id))
    roster = service.GetResult(pb.GetResultRequest(job_id=job.id)).result.roster
assert not {"fairline", "fairline_proto", "fairline_model"} & sys.modules.keys()
print(pb.JobState.Name(last.event.state_change.state), *sorted(seat.crew for seat in roster.assignments))
