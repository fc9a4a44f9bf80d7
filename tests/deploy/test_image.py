"""Builds the image with buildah, and runs a job on Compose's three commands in it. Only on request."""

import json
import os
import secrets
import subprocess

import pytest

from tests.deploy import deployments
from tests.deploy.deployments import DEPLOY, REPOSITORY
from tests.deploy.hosts import Network
from tests.deploy.sites import ImageSite, buildah

pytestmark = pytest.mark.skipif(
    not os.environ.get("FAIRLINE_TEST_IMAGE"),
    reason="set FAIRLINE_TEST_IMAGE=1 to build the image and run it",
)


@pytest.fixture
def site(tmp_path):
    """The base image must be in buildah's store. The build fetches packages from apt's and pip's sources."""
    image = f"fairline-test:{secrets.token_hex(4)}"
    options = ["--isolation=chroot", "--pull=never", f"--file={DEPLOY / 'Dockerfile'}", f"--tag={image}"]
    buildah("build", *options, str(REPOSITORY))
    with Network(tmp_path) as network:
        network.callback(buildah, "rmi", image)
        yield ImageSite(tmp_path, network, image)


def test_the_image_runs_a_job_as_its_own_user(site):
    compose, month, out = deployments.compose(), str(REPOSITORY / "examples/month"), site.folder / "out"
    site.start(compose.head_name, compose.head)
    site.start("worker", compose.worker)
    coordinator = site.start("fairline", compose.coordinator)
    site.wait_until(lambda: "serving" in (site.folder / "fairline.log").read_text())
    for probe in compose.probes:
        assert subprocess.call(site.inside(coordinator, probe)) == 0

    job = site.fairline("submit", month, "--time-limit", "20")
    watcher = site.watch(job)
    site.wait_until(lambda: watcher.poll() is not None)
    site.fairline("result", job, "--out", str(out))
    site.fairline("check", month, str(out / "assignments.csv"))
    assert json.loads((out / "summary.json").read_text())["status"] == "complete"

    def output_of(script):
        return subprocess.check_output(site.inside(coordinator, ["bash", "-c", script]), text=True).split()

    assert set(output_of("stat --format=%u /var/lib/fairline/*")) == {"10001"}
    # What KubeRay's probes and autoscaler need.
    assert output_of("command -v wget ray && python -c 'import aiohttp'") == [
        "/usr/bin/wget",
        "/opt/fairline/bin/ray",
    ]
