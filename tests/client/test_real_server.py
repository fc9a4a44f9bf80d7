"""The client and its commands against `fairline serve`, over TLS and with tokens."""

import json
import shutil
import signal
import subprocess
from dataclasses import replace

import pytest
from grpc import StatusCode

import fairline
from fairline.cli.watch import BACK, LOST
from fairline.client import Client, Incumbent, JobState, ServiceError, StateChange
from fairline.generator import generate
from tests.client.servers import OTHER_TOKEN, TOKEN, RealServer
from tests.fairline.folders import COMMAND, PAIRINGS, RULES, contents, run, week

# Paris goes through 02:30 twice on the first day.
CLOCK_CHANGE = {
    "rules": RULES.replace("2000-01-01", "2024-10-27") + 'timezone = "Europe/Paris"\n',
    "pairings": PAIRINGS.replace("2000-01-01 08:00", "2024-10-27 02:30+01:00")
    .replace("2000-01-01", "2024-10-27")
    .replace("2000-01-02", "2024-10-28")
    .replace("2000-01-04", "2024-10-30")
    .replace("2000-01-06", "2024-11-01"),
    "crew": "id,name\nann,Anaïs\nbob,=Bob\n",
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("openssl is needed to make a certificate")
    server = RealServer(tmp_path_factory.mktemp("server"))
    try:
        server.start()
        yield server
    finally:
        server.end(signal.SIGTERM)


@pytest.fixture
def client(server, monkeypatch, no_settings_of_the_developer):
    """The commands reach the same server as the same tenant."""
    monkeypatch.setenv("FAIRLINE_SERVER", server.address)
    monkeypatch.setenv("FAIRLINE_TLS_CA", str(server.certificate))
    monkeypatch.setenv("FAIRLINE_TOKEN", TOKEN)
    with server.client() as client:
        yield client
        for job in client.jobs():
            client.cancel(job.id)
            client.delete(job.id)


@pytest.fixture(scope="module")
def large_month():
    """Its search cannot end before a test has had its way."""
    return generate(2000, seed=1)


def until_a_roster(events) -> list:
    seen = []
    for event in events:
        seen.append(event)
        if isinstance(event.news, Incumbent) and event.news.status == "complete":
            return seen
    raise AssertionError(f"the job ended without a roster: {seen}")


def untimed(summary: bytes) -> dict:
    return {**json.loads(summary), "seconds": None, "statistics": None, "history": None}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"crew": "id\nann\n"}, "480 minutes short of rest"),
        ({"rules": RULES.replace("min_credit = 0", "min_credit = 2000")}, "2 members under the credit floor"),
        ({"pins": "pairing,crew\nT1,ann\nT2,ann\n"}, "Change the pins or activities of ann"),
    ],
    ids=["open time", "floor", "own tasks"],
)
def test_the_reasons_come_through_the_server(client, tmp_path, changes, cause):
    job = run("submit", week(tmp_path, **changes))
    watched = run("watch", job.stdout.strip(), "--out", tmp_path / "out")
    assert watched.exit_code == 3
    assert "It is proven impossible" in watched.stdout
    assert cause in watched.stdout


@pytest.mark.parametrize(
    ("changes", "code"), [(CLOCK_CHANGE, 0), ({"crew": "id\nann\n"}, 3)], ids=["complete", "partial"]
)
def test_the_commands_give_what_solve_gives(client, tmp_path, changes, code):
    folder, here, there = week(tmp_path, **changes), tmp_path / "here", tmp_path / "there"
    solved = run("solve", folder, "--out", here, "--seed", 5, "--workers", 1)
    submitted = run("submit", folder, "--seed", 5)
    [job] = client.jobs()
    assert (submitted.exit_code, submitted.stdout) == (0, f"{job.id}\n")
    shutil.rmtree(folder)
    watched, fetched = run("watch", job.id), run("result", job.id, "--out", there)
    assert (solved.exit_code, watched.exit_code, fetched.exit_code) == (code, code, code)
    assert watched.stdout.splitlines()[:-1] == solved.stdout.splitlines()[:-2]
    assert " s  tabu" in watched.stderr
    ours, theirs = contents(there), contents(here)
    assert ours.keys() == theirs.keys()
    assert untimed(ours["summary.json"]) == untimed(theirs["summary.json"])
    for name in ours:
        assert ours[name] == theirs[name] or not name.endswith(".csv")


def test_a_replan_gives_the_changes_that_solve_gives(client, tmp_path):
    (published := tmp_path / "published.csv").write_text("pairing,crew\nT1,ann\nT2,cy\nT3,ann\nT9,bob\n")
    search = (week(tmp_path), "--start-from", published, "--change-price", 30)
    run("solve", *search, "--out", tmp_path / "here", "--workers", 1)
    assert run("watch", run("submit", *search).stdout.strip(), "--out", tmp_path / "there").exit_code == 0
    ours, theirs = contents(tmp_path / "there"), contents(tmp_path / "here")
    assert untimed(ours["summary.json"]) == untimed(theirs["summary.json"])
    assert ours["started_from.csv"] == theirs["started_from.csv"]
    assert ours["changes.csv"] == theirs["changes.csv"]


def test_a_job_from_python(client, tmp_path):
    instance, reports = fairline.load(week(tmp_path, **CLOCK_CHANGE)), []
    job = client.submit(instance, name="October", idempotency_key="october")
    assert client.submit(instance, name="October", idempotency_key="october").id == job.id
    ended, fetched = client.wait(job.id, on_progress=reports.append), client.result(job.id)
    assert (ended.state, ended.name, ended.pairings, ended.crew) == (JobState.SUCCEEDED, "October", 4, 2)
    assert ended.submit_time <= ended.start_time <= ended.end_time
    assert fetched.instance == instance
    assert fetched.result.inequity == ended.incumbent.inequity == pytest.approx(reports[-1].inequity)
    assert client.check(instance, fetched.result.roster) == fetched.result.audit
    assert [event.number for event in client.watch(job.id, after=2)] == list(range(3, ended.last_event + 1))
    assert list(client.watch(job.id, after=ended.last_event)) == []
    assert client.cluster().max_pairings > 29_240


def test_a_running_job_gives_its_best_so_far_and_a_queued_one_nothing(client, large_month, tmp_path):
    running = client.submit(large_month, method="cg")  # Too slow to end while the test looks on.
    queued = client.submit(replace(large_month, pairings=[], legs=[]), name="a\x1b[2Jb")
    until_a_roster(client.watch(running.id))
    early = run("result", running.id, "--out", tmp_path / "early")
    assert (early.exit_code, "The job is running." in early.stdout) == (0, True)
    nothing = run("result", queued.id, "--out", tmp_path / "nothing")
    assert (nothing.exit_code, "no roster yet" in nothing.stdout) == (3, True)
    assert not (tmp_path / "nothing").exists()

    _, newest, oldest = run("jobs").stdout.splitlines()
    assert newest.split()[:2] == [queued.id, "queued"]
    assert r"a\x1b[2Jb" in newest
    assert oldest.split()[:2] == [running.id, "running"]
    assert [job["id"] for job in json.loads(run("jobs", "--json", "--limit", 1).stdout)] == [queued.id]
    assert [job.id for job in client.jobs(page_size=1)] == [queued.id, running.id]

    assert run("cancel", queued.id).stdout == "The job was cancelled. It has no roster.\n"
    assert run("watch", queued.id).exit_code == 3
    assert run("cancel", running.id).exit_code == 0
    assert run("watch", running.id, "--out", tmp_path).exit_code == 0
    assert fairline.audit(large_month, fairline.load_roster(large_month, tmp_path / "assignments.csv")).legal


def test_refusals_have_codes_and_messages(server, client, tmp_path):
    folder = week(tmp_path)
    with pytest.raises(ServiceError) as caught:
        client.submit(fairline.load(folder), name="x" * 1000)
    assert (caught.value.code, caught.value.violations[0].field) == (StatusCode.INVALID_ARGUMENT, "name")

    job = run("submit", folder, "--key", "k").stdout.strip()
    assert run("submit", folder, "--key", "k", "--seed", 1).exit_code == 2
    for token, code, cause in ((OTHER_TOKEN, 2, "no job"), ("not-a-known-token", 1, "--token-file")):
        (tmp_path / "token").write_text(f"{token}\r\n")
        refused = run("watch", job, "--token-file", tmp_path / "token")
        assert (refused.exit_code, cause in refused.stderr, token in refused.stderr) == (code, True, False)


def test_a_certificate_that_nobody_vouches_for_is_refused(server):
    with (
        Client(server.address, token=TOKEN, tls=True, patience=0) as client,
        pytest.raises(ServiceError) as caught,
    ):
        client.cluster()
    assert "handshake" in str(caught.value).lower()


def test_watches_survive_the_death_of_the_server_and_miss_no_event(server, client, large_month):
    job, outages = client.submit(large_month), []
    events = client.watch(job.id, on_outage=outages.append)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, "watch", job.id], **pipes) as command:
        try:
            assert command.stderr.readline()
            seen = until_a_roster(events)
            server.end(signal.SIGKILL)
            server.start()
            for event in events:
                seen.append(event)
                if outages and event.news == StateChange(JobState.RUNNING, ""):
                    client.cancel(job.id)
            summary, progress = command.communicate(timeout=120)
        finally:
            command.kill()
    assert [outage and outage.code for outage in outages] == [StatusCode.UNAVAILABLE, None]
    assert [event.number for event in seen] == list(range(1, len(seen) + 1))
    assert seen == list(client.watch(job.id))
    assert client.job(job.id).attempts == 2
    assert (command.returncode, LOST in progress, BACK in progress) == (0, True, True)
    assert summary.startswith("Complete legal roster for 2,000 pairings")
