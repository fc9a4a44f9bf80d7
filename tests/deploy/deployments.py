"""Reads from deploy/ what each container would be started with."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

import yaml

REPOSITORY = Path(__file__).resolve().parents[2]
DEPLOY = REPOSITORY / "deploy"


@dataclass(frozen=True)
class Container:
    """`$POD_IP` in the command stands for its address. `mounts` names the secret or volume at each path."""

    command: list[str]
    environment: dict[str, str]
    mounts: dict[str, str]


@dataclass(frozen=True)
class Deployment:
    head_name: str
    head: Container
    worker: Container
    coordinator: Container
    probes: list[list[str]]  # Commands that succeed in a ready coordinator.


def instructions(keyword: str) -> list[str]:
    """Of the Dockerfile's last stage."""
    stage = (DEPLOY / "Dockerfile").read_text().replace("\\\n", " ").rpartition("\nFROM ")[2]
    return re.findall(rf"^{keyword} (.*)$", stage, re.MULTILINE)


def image_environment() -> dict[str, str]:
    return dict(line.split("=", 1) for line in instructions("ENV"))


def compose_file() -> dict:
    return yaml.safe_load((DEPLOY / "compose.yaml").read_text())


def kustomization() -> dict:
    return yaml.safe_load((DEPLOY / "kubernetes/kustomization.yaml").read_text())


def manifests() -> list[dict]:
    files = [DEPLOY / "kubernetes" / name for name in kustomization()["resources"]]
    return [manifest for file in files for manifest in yaml.safe_load_all(file.read_text())]


def manifest(kind: str) -> dict:
    (found,) = (manifest for manifest in manifests() if manifest["kind"] == kind)
    return found


def ray_groups() -> list[dict]:
    spec = manifest("RayCluster")["spec"]
    return [spec["headGroupSpec"], *spec["workerGroupSpecs"]]


def compose() -> Deployment:
    file = compose_file()
    services = file["services"]

    def container(service: dict) -> Container:
        secrets = {f"/run/secrets/{name}": file["secrets"][name]["file"] for name in service["secrets"]}
        volumes = dict(reversed(volume.split(":")) for volume in service.get("volumes", []))
        command = [re.sub(r"\$\{\w+:-(.*?)\}", r"\1", word) for word in service["command"]]
        return Container(command, service["environment"], secrets | volumes)

    containers = [container(services[name]) for name in ("head", "worker", "coordinator")]
    return Deployment("head", *containers, [services["coordinator"]["healthcheck"]["test"][1:]])


def kubernetes(ray_token: str) -> Deployment:
    """The operator's part is imitated: its service's name, its `ray start` commands and its token."""
    head_name = f"{manifest('RayCluster')['metadata']['name']}-head-svc"

    def ray_start(group: dict, role: str) -> Container:
        options = [f"--{name}={value}" for name, value in group["rayStartParams"].items()]
        token = {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": ray_token}
        return Container(["ray", "start", *shlex.split(role), "--block", *options], token, {})

    head, workers = ray_groups()
    (server,) = manifest("Deployment")["spec"]["template"]["spec"]["containers"]
    (token,) = server["env"]
    mounts = {
        mount["mountPath"]: "jobs" if mount["name"] == "jobs" else "secrets"
        for mount in server["volumeMounts"]
        if mount["mountPath"] != "/dev/shm"
    }
    ports = {port["name"]: port["containerPort"] for port in server["ports"]}
    gets = [server[f"{kind}Probe"]["httpGet"] for kind in ("startup", "liveness", "readiness")]
    fetch = "import sys, urllib.request as web; web.urlopen(sys.argv[1])"
    return Deployment(
        head_name,
        ray_start(head, "--head --no-monitor"),
        ray_start(workers, f"--address={head_name}:6379"),
        Container(server["command"], {token["name"]: ray_token}, mounts),
        [["python", "-c", fetch, f"http://127.0.0.1:{ports[get['port']]}{get['path']}"] for get in gets],
    )
