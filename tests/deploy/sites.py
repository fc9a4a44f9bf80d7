"""Runs the containers of deploy/ on hosts of their own, with TLS and tokens."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from fairline_workers.jit import cache_root
from tests.deploy import deployments
from tests.deploy.deployments import DEPLOY, Container
from tests.deploy.hosts import Host, Network
from tests.workers.pool_tasks import wait_until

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


class ImageSite(Site):
    """Runs the commands in a real image, as its user. Each host has a working container of buildah's."""

    def __init__(self, folder: Path, network: Network, image: str) -> None:
        super().__init__(folder, network)
        for secret in (folder / "secrets").iterdir():
            secret.chmod(0o644)
        self._image, self._containers = image, {}

    def start(self, name: str, container: Container) -> Host:
        host = self.network.add_host(name)
        self._containers[host.ip] = working = buildah("from", "--pull=never", self._image)
        self.network.callback(buildah, "rm", working)
        # Or each command would make and remove these, under others that are starting.
        Path(buildah("mount", working), "run/.containerenv").touch()
        options = [f"--env={variable}={value}" for variable, value in container.environment.items()]
        # A new volume has the owner of the image's folder, so that folder stands in for it.
        secret_mounts = {path: source for path, source in container.mounts.items() if source != "jobs"}
        options += [f"--volume={self.folder / source}:{path}:ro" for path, source in secret_mounts.items()]
        self._spawn(name, self.inside(host, container.command, *options), dict(os.environ))
        return host

    def inside(self, host: Host, command: list[str], *options: str) -> list[str]:
        run = ["buildah", "run", "--isolation=chroot", "--cap-drop=ALL", *options, self._containers[host.ip]]
        return host.command([*run, "--", *command])


def buildah(*arguments: str) -> str:
    done = subprocess.run(["buildah", *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
    return done.stdout.strip()
