"""The start commands of deploy/, run as real processes on hosts of their own, with TLS and tokens."""

import json
import os
import shutil
import subprocess
from itertools import groupby

import pytest

from fairline_workers.pools.ray.kernels import load_kernels_in_turn
from tests.deploy import deployments
from tests.deploy.deployments import REPOSITORY
from tests.deploy.hosts import Network, why_no_namespaces
from tests.deploy.sites import PATH, RAY_TOKEN, TENANT_TOKEN, Site

MONTH = str(REPOSITORY / "examples/month")


@pytest.fixture
def site(tmp_path):
    if reason := why_no_namespaces() or (not shutil.which("openssl") and "openssl is not installed"):
        pytest.skip(reason)
    load_kernels_in_turn()
    with Network(tmp_path) as network:
        yield Site(tmp_path, network)


@pytest.fixture(params=["compose", "kubernetes"])
def deployment(request):
    if request.param == "compose":
        return deployments.compose()
    if not os.environ.get("FAIRLINE_TEST_KUBERAY"):
        pytest.skip("set FAIRLINE_TEST_KUBERAY=1 to run the same with KubeRay's start commands")
    return deployments.kubernetes(RAY_TOKEN)


def test_a_job_waits_for_a_node_loses_it_and_ends_on_another_with_an_audited_roster(site, deployment):
    site.start(deployment.head_name, deployment.head)
    coordinator = site.start("fairline", deployment.coordinator)
    site.wait_until(lambda: "serving" in (site.folder / "fairline.log").read_text())
    for probe in deployment.probes:
        command = coordinator.command(probe)
        site.wait_until(lambda command=command: subprocess.call(command, env={"PATH": PATH}) == 0)

    # Bids would only make the search longer.
    month = str(shutil.copytree(MONTH, site.folder / "month", ignore=shutil.ignore_patterns("bids.csv")))
    job = site.fairline("submit", month)
    watcher = site.watch(job)
    site.wait_for_event(state="waiting", reason="the Ray cluster has no worker node")

    site.start("worker-1", deployment.worker)
    site.wait_for_event(stage="annealing")
    site.kill("worker-1")
    site.wait_for_event(state="waiting")

    site.start("worker-2", deployment.worker)
    site.wait_until(lambda: watcher.poll() is not None)
    events = site.events()
    assert watcher.returncode == 0
    assert [event["number"] for event in events] == list(range(1, len(events) + 1))
    states = [state for state, _ in groupby(event["state"] for event in events if "state" in event)]
    assert states[-5:] == ["waiting", "running", "waiting", "running", "succeeded"]

    out = site.folder / "out"
    site.fairline("result", job, "--out", str(out))
    site.fairline("check", month, str(out / "assignments.csv"))
    assert json.loads((out / "summary.json").read_text())["status"] == "complete"
    started, *logged = (site.folder / "fairline.log").read_text().splitlines()
    assert started.startswith("Ray node running")
    assert any("was lost" in entry["message"] for entry in list(map(json.loads, logged)))
    for log in site.folder.glob("*.log"):
        assert RAY_TOKEN not in log.read_text()
        assert TENANT_TOKEN not in log.read_text()
