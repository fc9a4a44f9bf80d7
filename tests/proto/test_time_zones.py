"""No host's time zone database bears on a month, and two that differ never shift it in silence."""

import copy
import pickle
import re
import shutil
import zoneinfo
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime
from importlib.resources import files
from pathlib import Path

import grpc
import pytest

import fairline
from fairline import BaseRules, Instance, Member, Pairing, PastDuty, Rules
from fairline.client import Client, JobState, ServiceError
from fairline.files.writers.calendars import member_calendars
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fairline_pb2_grpc import RosterServiceServicer, add_RosterServiceServicer_to_server
from fairline_proto.v1.fields import InvalidMessage
from fairline_proto.v1.instances import instance_from_proto, instance_to_proto
from tests.fairline.folders import RULES, run, week
from tests.release_1.stored import FIXTURES
from tests.service.servers import serving

ROOT = Path(__file__).resolve().parents[2]
TRIP = Pairing("T1", datetime(2024, 10, 28, 8), datetime(2024, 10, 28, 16), 300)


def paris(*pairings: Pairing, **tables) -> Instance:
    rules = Rules(date(2024, 10, 1), 31, min_credit=0, timezone="Europe/Paris")
    return Instance(rules, pairings or [TRIP], [Member("ann")], **tables)


def spans(message: pb.Instance) -> list[tuple[str, str, str, float]]:
    return [
        (
            row.timezone,
            row.start.ToJsonString()[:13],
            row.end.ToJsonString()[:13],
            row.utc_offset.seconds / 3600,
        )
        for row in message.zone_offsets
    ]


def refusal(message: pb.Instance) -> tuple[str, str]:
    with pytest.raises(InvalidMessage) as caught:
        instance_from_proto(message)
    (violation,) = caught.value.violations
    return violation


@pytest.fixture
def odd_host(tmp_path):
    """Its database has Paris on Tokyo's time, and the names that only hosts have."""
    tokyo, database = (files("tzdata") / "zoneinfo/Asia/Tokyo").read_bytes(), tmp_path / "zoneinfo"
    for name in ("Europe/Paris", "right/Europe/Paris", "localtime", "posixrules", "Factory", "Office"):
        (database / name).parent.mkdir(parents=True, exist_ok=True)
        (database / name).write_bytes(tokyo)
    zoneinfo.reset_tzpath([database])
    zoneinfo.ZoneInfo.clear_cache()
    yield
    zoneinfo.reset_tzpath()
    zoneinfo.ZoneInfo.clear_cache()


def test_the_hosts_database_moves_no_time(odd_host):
    month = paris()
    message = instance_to_proto(month)
    assert message.pairings[0].start.ToJsonString() == "2024-10-28T07:00:00Z"
    assert instance_from_proto(message) == month
    assert month.calendar.minute(TRIP.start) == (27 * 24 + 8 + 1) * 60
    assert b"DTSTART:20241028T070000Z" in member_calendars(month, [("T1", "ann")])["ann.ics"]


def test_only_the_comparison_with_the_host_opens_its_database():
    sources = [
        path
        for part in ("fairline", "coordinator", "workers", "proto", "model")
        for path in (ROOT / part).rglob("*.py")
    ]
    users = {path.name for path in sources if re.search(r"(import|from) zoneinfo", path.read_text())}
    assert users == {"time_zones.py", "zone_offsets.py"}


@pytest.mark.parametrize(
    "name", ["localtime", "posixrules", "Factory", "Office", "right/Europe/Paris", "../zones"]
)
def test_a_name_that_depends_on_the_host_is_refused_everywhere(odd_host, tmp_path, name):
    ran = run("check", week(tmp_path, rules=f'{RULES}timezone = "{name}"\n'))
    assert ran.exit_code == 2
    assert re.search(r"rules.toml.*5.*timezone must be an IANA name", ran.stderr)
    with pytest.raises(fairline.InvalidInstance, match="IANA name"):
        paris(base_rules=[BaseRules("", timezone=name)])
    message = instance_to_proto(paris())
    message.rules.timezone = name
    assert refusal(message)[0] == "instance.rules.timezone"


def test_a_hosts_second_name_for_a_zone_still_means_that_zone():
    month = paris()
    renamed = replace(month, rules=replace(month.rules, timezone="posix/Europe/Paris"))
    assert renamed.calendar.minute(TRIP.start) == month.calendar.minute(TRIP.start)


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda month: pickle.loads(pickle.dumps(month))])
def test_a_month_with_its_calendar_can_be_copied(clone):
    month = paris()
    start = month.calendar.minute(TRIP.start)
    assert clone(month).calendar.minute(TRIP.end) == start + 480


def test_a_month_states_each_zones_offsets_over_all_its_work():
    history = [PastDuty("ann", datetime(2024, 9, 10, 8), datetime(2024, 9, 10, 9))]
    month = paris(
        TRIP,
        replace(TRIP, id="T2", base="NRT"),
        history=history,
        base_rules=[BaseRules("NRT", timezone="Asia/Tokyo")],
    )
    assert spans(instance_to_proto(month)) == [
        ("Asia/Tokyo", "2024-09-10T06", "2024-11-02T00", 9),
        ("Europe/Paris", "2024-09-10T06", "2024-10-27T01", 2),
        ("Europe/Paris", "2024-10-27T01", "2024-11-02T00", 1),
    ]
    assert spans(instance_to_proto(Instance(Rules(date(2024, 10, 1), 31), [TRIP], []))) == []


def test_a_server_refuses_a_month_written_under_another_database(tmp_path):
    message = instance_to_proto(paris())
    message.zone_offsets[1].utc_offset.seconds = 7200  # The sender's Paris keeps summer time.
    field, cause = refusal(message)
    assert field == "instance.zone_offsets[1].utc_offset"
    assert re.search(
        r"on 2024-10-27, Europe/Paris is at UTC\+01:00 in tzdata \d+\w, but at UTC\+02:00", cause
    )
    with serving(tmp_path) as server, pytest.raises(grpc.RpcError) as caught:
        server.caller.call("SubmitJob", pb.SubmitJobRequest(instance=message))
    assert caught.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    assert "time zone databases differ" in caught.value.details()


def test_a_change_of_the_clocks_at_another_hour_is_a_difference():
    message = instance_to_proto(paris())
    message.zone_offsets[0].end.seconds += 3600
    message.zone_offsets[1].start.seconds += 3600
    assert refusal(message)[0] == "instance.zone_offsets[0].utc_offset"


@pytest.mark.parametrize(
    ("field", "spoil"),
    [
        ("timezone", lambda row: setattr(row, "timezone", "Asia/Tokyo")),
        ("start", lambda row: row.ClearField("start")),
        ("end", lambda row: row.end.CopyFrom(row.start)),
        ("utc_offset", lambda row: setattr(row.utc_offset, "seconds", 2**62)),
    ],
)
def test_a_faulty_span_is_named(field, spoil):
    message = instance_to_proto(paris())
    spoil(message.zone_offsets[0])
    assert refusal(message)[0] == f"instance.zone_offsets[0].{field}"


def unstated() -> pb.Instance:
    """As the first release sends it."""
    message = instance_to_proto(paris())
    message.ClearField("zone_offsets")
    return message


def test_a_month_that_states_no_offsets_is_taken_where_there_is_no_doubt():
    assert instance_from_proto(unstated()) == paris()


def test_a_month_that_states_no_offsets_is_refused_where_the_host_disputes_its_zone(odd_host):
    field, cause = refusal(unstated())
    assert field == "instance.zone_offsets"
    assert "but at UTC+09:00 on this host" in cause


def test_a_stored_job_whose_zone_is_in_doubt_fails_and_says_why(odd_host, tmp_path):
    shutil.copy(FIXTURES / "jobs.sqlite3", tmp_path)
    with serving(tmp_path) as server, Client(server.address) as client:
        job = client.wait(next(job.id for job in client.jobs() if job.name == "queued"))
    assert job.state == JobState.FAILED
    assert "time zone databases differ" in job.reason


class OldServer(RosterServiceServicer):
    """It lists no features, and has `paris_is` under the name Europe/Paris."""

    def __init__(self, paris_is: str) -> None:
        self.paris_is, self.submitted = paris_is, []

    def DescribeCluster(self, request, context):
        return pb.Cluster()

    def CheckRoster(self, request, context):
        request.instance.rules.timezone = self.paris_is
        try:
            instance_from_proto(request.instance)
        except InvalidMessage:
            context.abort(grpc.StatusCode.INVALID_ARGUMENT, "a day_off is whole days")
        return pb.CheckRosterResponse()

    def SubmitJob(self, request, context):
        self.submitted.append(request.instance)
        return pb.Job(id="1", state=pb.JOB_STATE_QUEUED)


@contextmanager
def connected_to(servicer: OldServer):
    with ThreadPoolExecutor(1) as threads:
        server = grpc.server(threads)
        add_RosterServiceServicer_to_server(servicer, server)
        port = server.add_insecure_port("127.0.0.1:0")
        server.start()
        try:
            with Client(f"127.0.0.1:{port}") as client:
                yield client
        finally:
            server.stop(None).wait()


def test_an_old_server_that_agrees_gets_the_month_as_the_first_release_sent_it():
    with connected_to(server := OldServer("Europe/Berlin")) as client:
        client.submit(paris())
    assert server.submitted == [unstated()]


def test_an_old_server_that_differs_on_a_few_days_gets_no_month():
    with connected_to(server := OldServer("Africa/Johannesburg")) as client:  # Summer time all year.
        for call in (client.submit, lambda month: client.check(month, ())):
            with pytest.raises(ServiceError, match=r"would shift this month's times.*Europe/Paris"):
                call(paris())
    assert server.submitted == []
