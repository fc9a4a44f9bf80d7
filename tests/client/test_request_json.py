"""The request as JSON, and the walk-through of docs/api.md that sends it."""

import json
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from google.protobuf import json_format

import fairline
from fairline import engine
from fairline.files.writers.instance import write_instance
from fairline_coordinator.service.api.access import Access, read_tokens
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.instances import instance_from_proto
from tests.client.servers import TOKEN, scripted
from tests.fairline.folders import COMMAND, FAIREST, RULES, run, week
from tests.proto.regulated import REGULATED
from tests.service.calls import HANG_SECONDS
from tests.service.servers import serving

API = (Path(__file__).resolve().parents[2] / "docs" / "api.md").read_text()


def printed(*arguments: object) -> pb.SubmitJobRequest:
    ran = run("request", *arguments)
    assert (ran.exit_code, ran.stdout.isascii()) == (0, True)
    return json_format.Parse(ran.stdout, pb.SubmitJobRequest())


@pytest.mark.filterwarnings("ignore::fairline.InputWarning")
def test_the_json_holds_the_whole_month_and_no_key(tmp_path):
    write_instance(REGULATED, tmp_path / "month")
    request = printed(tmp_path / "month")
    assert instance_from_proto(request.instance) == fairline.load(tmp_path / "month")
    assert (request.name, request.idempotency_key) == ("month", "")


def test_the_json_is_what_submit_sends(tmp_path):
    (tmp_path / "published.csv").write_text(FAIREST)
    arguments = [week(tmp_path), "--start-from", tmp_path / "published.csv", "--name", "Zürich"]
    arguments += shlex.split(
        "--time-limit 1.5 --seed 7 --workers 3 --method cg --objective exact --change-price 9 --key k"
    )
    with scripted(pb.Job(id="1", state=pb.JOB_STATE_QUEUED)) as server:
        assert run("submit", *arguments, "--server", server.address).exit_code == 0
    assert [printed(*arguments)] == server.requests


def test_a_faulty_month_prints_no_json(tmp_path):
    ran = run("request", week(tmp_path, crew="id\nann\nann\n"))
    assert (ran.exit_code, ran.stdout) == (2, "")
    assert "crew.csv" in ran.stderr


def test_the_manuals_offsets_are_those_of_its_month(tmp_path):
    rules = 'start = 2024-10-01\ndays = 31\ntimezone = "Europe/Paris"\n'
    ran = run(
        "request",
        week(
            tmp_path, rules=rules, pairings="id,start,end,credit\nT1,2024-10-02 08:00,2024-10-02 16:00,300\n"
        ),
    )
    (quoted,) = re.findall(r'```json\n"zone_offsets": (.*?)```', API, re.DOTALL)
    assert json.loads(ran.stdout)["instance"]["zone_offsets"] == json.loads(quoted)


@pytest.mark.skipif(not shutil.which("grpcurl"), reason="grpcurl is not installed")
def test_the_walk_through_gives_a_roster(tmp_path):
    section = API.partition("## A job with grpcurl\n")[2].partition("\n## ")[0]
    script = "".join(re.findall(r"```sh\n(.*?)```", section, re.DOTALL))
    (tmp_path / "examples").mkdir()  # A week stands in for the example, so that the job ends at once.
    month = week(tmp_path, rules=f'{RULES}timezone = "America/Montreal"\n').rename(
        tmp_path / "examples/month"
    )
    engine.load_kernels(lambda _: None)
    (tmp_path / "tokens").write_text(f"north {TOKEN}\n")
    with serving(tmp_path / "data", access=Access(tenants=read_tokens(tmp_path / "tokens"))) as server:
        ran = subprocess.run(
            ["sh", "-ec", f'fairline() {{ {shlex.join(COMMAND)} "$@"; }}\n{script}'],
            cwd=tmp_path,
            env=os.environ | {"FAIRLINE_SERVER": server.address, "FAIRLINE_TOKEN": TOKEN},
            capture_output=True,
            text=True,
            timeout=HANG_SECONDS,
        )
    assert ran.returncode == 0, ran.stderr
    assert "JOB_STATE_SUCCEEDED" in ran.stdout
    assert "Instance.zone_offsets" in json.loads((tmp_path / "cluster.json").read_text())["features"]
    result = json.loads((tmp_path / "result.json").read_text())["result"]
    roster = [(seat["pairing"], seat["crew"]) for seat in result["roster"]["assignments"]]
    assert result["status"] == "ROSTER_STATUS_COMPLETE"
    assert fairline.audit(fairline.load(month), roster).legal
