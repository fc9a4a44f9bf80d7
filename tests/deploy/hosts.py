"""Hosts on a private network, made of namespaces. None has a route out, and none outlives the test."""

import shutil
import subprocess
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

_OWN_PROCESSES = ["unshare", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"]


def why_no_namespaces() -> str | None:
    for tool in ("ip", "nsenter", "unshare", "setpriv"):
        if not shutil.which(tool):
            return f"{tool} is not installed"
    links = "ip link add switch type bridge && ip link add port0 type veth peer name port1"
    trial = subprocess.run([*_OWN_PROCESSES, "--net", "sh", "-c", links], capture_output=True, text=True)
    return f"namespaces cannot be made here: {trial.stderr.strip()}" if trial.returncode else None


@dataclass(frozen=True)
class Host:
    ip: str
    namespace: Path
    names: Path

    def command(self, words: list[str]) -> list[str]:
        """As in a container: it sees only its own processes, which all die if the outermost is killed."""
        own_names = 'mount --bind "$0" /etc/hosts && mount --bind /dev/null /etc/resolv.conf && exec "$@"'
        enter = ["setpriv", "--pdeathsig=KILL", "nsenter", f"--net={self.namespace}", *_OWN_PROCESSES]
        return [*enter, "sh", "-c", own_names, str(self.names), *words]


class Network(ExitStack):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._names = folder / "hosts"
        self._names.write_text("127.0.0.1 localhost\n")
        self._count = 0
        self._switch = self._new_namespace()
        _configure(self._switch, "link add switch type bridge", "link set switch up")

    def add_host(self, name: str) -> Host:
        self._count += 1
        namespace, ip, port = self._new_namespace(), f"10.77.0.{self._count}", f"port{self._count}"
        _configure(
            self._switch,
            f"link add {port} type veth peer name eth0 netns {namespace}",
            f"link set {port} master switch up",
        )
        _configure(namespace, "link set lo up", f"address add {ip}/24 dev eth0", "link set eth0 up")
        with self._names.open("a") as names:
            names.write(f"{ip} {name}\n")
        return Host(ip, namespace, self._names)

    def _new_namespace(self) -> Path:
        """It lasts as long as a process that waits for its input to end."""
        holder = self.enter_context(
            subprocess.Popen(
                ["unshare", "--net", "sh", "-c", "echo made; exec cat"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
            )
        )
        assert holder.stdout.readline() == b"made\n"
        return Path(f"/proc/{holder.pid}/ns/net")


def _configure(namespace: Path, *commands: str) -> None:
    batch = "\n".join(commands)
    subprocess.run(["nsenter", f"--net={namespace}", "ip", "-batch", "-"], input=batch, text=True, check=True)
