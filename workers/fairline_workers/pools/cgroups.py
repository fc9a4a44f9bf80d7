"""The CPU time that Linux control groups allow this process, as in a container or a systemd unit."""

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

OWN_PROCESS = Path("/proc/self")


def cpu_quota() -> float:
    """In CPUs: the tightest limit of the process's group and those above it. Infinite if there is none."""
    try:
        return min(map(_quota, _groups()), default=math.inf)
    except (OSError, ValueError):  # Not Linux, or not as we know it.
        return math.inf


def _groups() -> Iterator[Path]:
    """The folders of the groups, as far up as they are mounted."""
    own = {}
    for line in (OWN_PROCESS / "cgroup").read_text(errors="replace").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in (OWN_PROCESS / "mountinfo").read_text(errors="replace").splitlines():
        mount, _, filesystem = line.partition(" - ")
        top, folder = mount.split()[3:5]
        group = own.get(filesystem.partition(" ")[0])
        if group and group.is_relative_to(top):
            below = group.relative_to(top)
            yield from (Path(folder) / each for each in (below, *below.parents))


def _quota(group: Path) -> float:
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # Version 2, and version 1.
        with suppress(OSError):
            allowed, period = " ".join((group / name).read_text() for name in names).split()
            return math.inf if allowed in ("max", "-1") else int(allowed) / int(period)
    return math.inf
