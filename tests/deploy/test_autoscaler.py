"""From no nodes and back, with Ray's real autoscaler. Only on request, as it needs ray[default]."""

import json
import os
import subprocess
import sys
import tempfile

import pytest

from fairline_workers.pools.ray.kernels import load_kernels_in_turn
from tests.deploy.deployments import REPOSITORY
from tests.deploy.hosts import Network

pytestmark = pytest.mark.skipif(
    not os.environ.get("FAIRLINE_TEST_AUTOSCALER"),
    reason="set FAIRLINE_TEST_AUTOSCALER=1, with ray[default] installed, to run Ray's autoscaler",
)


def test_a_cluster_gives_what_it_can_to_a_job_that_asks_for_more_and_shrinks_again(tmp_path):
    load_kernels_in_turn()
    with (
        tempfile.TemporaryDirectory(dir="/tmp") as folder,  # Short, for sockets.
        Network(tmp_path) as network,
    ):
        command = network.add_host("cluster").command(
            [sys.executable, "-m", "tests.deploy.autoscaled", folder]
        )
        done = subprocess.run(command, cwd=REPOSITORY, capture_output=True, text=True, timeout=1800)
    assert done.returncode == 0, done.stderr[-4000:]
    assert json.loads(done.stdout.splitlines()[-1]) == {
        "at first": {"wanted": 0, "nodes": 0, "workers": 0},
        "large job": {"wanted": 32, "nodes": 2, "workers": 4},
        "roster": "complete",
        "idle": {"wanted": 0, "nodes": 0, "workers": 0},
        "small job": {"wanted": 1, "nodes": 1, "workers": 2},
    }
