"""Freezes, clashing pins, bases' own rules and balances, through a server."""

import json
from dataclasses import replace
from datetime import datetime

import pytest
from grpc import StatusCode

import fairline
from fairline.client import Client
from fairline_coordinator.service.limits import Limits
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.instances import instance_to_proto
from tests.fairline.folders import run, week
from tests.service.calls import WEEK, enters, refusal, until, violated_fields
from tests.service.servers import Threads, serving

# Anything but a freeze would give one of the first three to bob.
LOPSIDED = tuple(fairline.Assignment(pairing.id, "ann") for pairing in WEEK.pairings)
BALANCED = replace(
    WEEK,
    balance=[fairline.Balance("weekend_days", 600)],
    ledger=[fairline.LedgerEntry("ann", "weekend_days", 2), fairline.LedgerEntry("bob", "credit", 0)],
)


def test_a_resumed_job_keeps_its_freeze(tmp_path):
    freeze = datetime(2000, 1, 5)
    with serving(tmp_path, Threads(present=False)) as server, Client(server.address) as client:
        job = client.submit(WEEK, start_from=LOPSIDED, change_price=0, freeze_before=freeze)
        until(server.caller.events(job.id), enters(pb.JOB_STATE_WAITING))
    with serving(tmp_path) as server, Client(server.address) as client:
        assert client.wait(job.id).attempts == 2
        result = client.result(job.id).result
    assert [crew for _, crew in result.roster] == ["ann", "ann", "ann", "bob"]
    assert result.options.freeze_before == freeze


def test_a_roster_whose_pins_break_a_rule_is_stored_sent_and_saved(tmp_path):
    month = fairline.load(week(tmp_path, pins="pairing,crew\nT1,ann\nT2,ann\n"))
    with serving(tmp_path / "data") as server, Client(server.address) as client:
        job = client.wait(client.submit(month).id)
    with serving(tmp_path / "data") as server, Client(server.address) as client:
        _, instance, result = vars(client.result(job.id)).values()
    fairline.save(instance, result, tmp_path / "out")
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert (job.state, summary["status"], summary["uncovered"]) == ("succeeded", "partial", 0)
    assert [(found["rule"], found["crew"]) for found in summary["violations"]] == [("min_rest", "ann")]


def test_submit_freezes_what_starts_earlier(server, tmp_path):
    (published := tmp_path / "published.csv").write_text("pairing,crew\nT1,ann\nT2,bob\nT3,bob\nT4,bob\n")
    search = ("--start-from", published, "--change-price", 0, "--freeze-before", "2000-01-05 00:00")
    job = run("submit", week(tmp_path), *search, "--server", server.address).stdout.strip()
    assert run("watch", job, "--out", tmp_path / "out", "--server", server.address).exit_code == 0
    assert (tmp_path / "out" / "assignments.csv").read_text().split()[1:] == [
        *("T1,ann", "T2,bob", "T3,bob", "T4,ann")
    ]


@pytest.mark.parametrize("zone", ["Mars/Olympus", "America", "../UTC", "a\0b", "x" * 5000], ids=range(5))
def test_a_bad_time_zone_of_a_base_is_named(server, zone):
    at_bos = {
        "pairings": [replace(pairing, base="BOS") for pairing in WEEK.pairings],
        "crew": [replace(member, base="BOS") for member in WEEK.crew],
    }
    month = instance_to_proto(replace(WEEK, **at_bos))
    month.base_rules.add(base="BOS", timezone=zone)
    error = refusal(server.caller.call, "SubmitJob", pb.SubmitJobRequest(instance=month))
    assert violated_fields(error) == ["instance.base_rules[0].timezone"]
    assert not server.caller.page().jobs


def test_a_member_who_is_ahead_gets_less(server):
    with Client(server.address) as client:
        result = client.result(client.wait(client.submit(BALANCED).id).id).result
    assert [line.measures["weekend_days"] for line in result.audit.lines] == [0, 2]
    assert result.audit == fairline.audit(BALANCED, result.roster)


def test_a_bad_weight_is_named(server):
    month = instance_to_proto(BALANCED)
    month.balance[0].weight = -1
    error = refusal(server.caller.call, "SubmitJob", pb.SubmitJobRequest(instance=month))
    assert violated_fields(error) == ["instance.balance[0].weight"]


def test_a_long_ledger_is_refused(tmp_path):
    with serving(tmp_path, limits=Limits(ledger=1)) as server:
        error = refusal(server.caller.submit, BALANCED)
    assert error.code() == StatusCode.RESOURCE_EXHAUSTED
    assert "the limit is 1 rows of ledger" in error.details()
