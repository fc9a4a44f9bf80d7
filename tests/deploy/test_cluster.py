"""The start commands of deploy/, run as real processes on hosts of their own, with TLS and tokens."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
from itertools import groupby
from pathlib import Path

import pytest

from fairline_workers.jit import cache_root
from fairline_workers.pools.ray.kernels import load_kernels_in_turn
from tests.deploy import deployments
from tests.deploy.deployments import DEPLOY, REPOSITORY, Container
from tests.deploy.hosts import Host, Network, why_no_namespaces
from tests.workers.pool_tasks import wait_until

MONTH = str(REPOSITORY / "examples/month")
PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
RAY_TOKEN, TENANT_TOKEN = secrets.token_hex(32), secrets.token_hex(32)
# As in docs/cluster.md.
CERTIFICATE = (
    "openssl req -x509 -newkey rsa:2048 -nodes -days 365 -subj /CN=fairline "
    "-addext subjectAltName=DNS:localhost,DNS:fairline -keyout tls.key -out tls.crt"
)


class Site:
    """Stands in for a container engine. Paths inside containers are mapped to a folder."""

    def __init__(self, folder: Path, network: Network) -> None:
        self.folder, self.network = folder, network
        self.running: dict[str, subprocess.Popen] = {}
        (folder / "secrets").mkdir()
        (folder / "secrets/ray-token").write_text(f"{RAY_TOKEN}\n")
        (folder / "secrets/tokens").write_text(f"airline {TENANT_TOKEN}\n")
        subprocess.run(CERTIFICATE.split(), cwd=folder / "secrets", check=True, capture_output=True)
        self._client = network.add_host("client")
        self._client_environment = {
            "PATH": PATH,
            "FAIRLINE_SERVER": "fairline:50051",
            "FAIRLINE_TLS_CA": str(folder / "secrets/tls.crt"),
            "FAIRLINE_TOKEN": TENANT_TOKEN,
        }

    def start(self, name: str, container: Container) -> Host:
        host = self.network.add_host(name)
        home = self.network.enter_context(tempfile.TemporaryDirectory(dir="/tmp"))  # Short, for sockets.
        shutil.copy(DEPLOY / "ray_bootstrap_config.yaml", home)

        def placed(word: str) -> str:
            for path, source in container.mounts.items():
                if word.startswith(path):
                    return str(self.folder / source) + word.removeprefix(path)
            return word.replace("$POD_IP", host.ip)

        environment = (
            deployments.image_environment()
            | {"PATH": PATH, "HOME": home, "TMPDIR": home, "FAIRLINE_CACHE_DIR": str(cache_root())}
            | {variable: placed(value) for variable, value in container.environment.items()}
        )
        self._spawn(name, host.command([placed(word) for word in container.command]), environment)
        return host

    def kill(self, name: str) -> None:
        self.running.pop(name).kill()

    def fairline(self, *arguments: str) -> str:
        command = self._client.command(["fairline", *arguments])
        done = subprocess.run(command, env=self._client_environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def watch(self, job: str) -> subprocess.Popen:
        command = self._client.command(["python", str(Path(__file__).with_name("watcher.py")), job])
        return self._spawn("watcher", command, self._client_environment)

    def events(self) -> list[dict]:
        *lines, _unfinished = (self.folder / "watcher.log").read_text().split("\n")
        return [json.loads(line) for line in lines if line.startswith("{")]

    def wait_until(self, condition) -> None:
        def holds() -> bool:
            ended = [name for name, process in self.running.items() if process.poll() is not None]
            met = condition()
            assert met or not ended, (self.folder / f"{ended[0]}.log").read_text()[-4000:]
            return met

        wait_until(holds)

    def wait_for_event(self, **wanted: object) -> None:
        """One that comes from now on."""
        seen = len(self.events())
        self.wait_until(lambda: any(wanted.items() <= event.items() for event in self.events()[seen:]))

    def _spawn(self, name: str, command: list[str], environment: dict[str, str]) -> subprocess.Popen:
        with (self.folder / f"{name}.log").open("w") as log:
            process = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        self.running[name] = self.network.enter_context(process)
        self.network.callback(process.kill)
        return process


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
