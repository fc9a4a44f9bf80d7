"""Counting CPUs, on copies of what Linux shows a process in a container or a systemd unit."""

import os

import pytest

from fairline_workers.pools.threads import usable_cores

V1, V2 = "cgroup cgroup rw,cpu,cpuacct", "cgroup2 cgroup2 rw"


def version_1(quota):
    return {"cpu.cfs_quota_us": quota, "cpu.cfs_period_us": "100000"}


@pytest.mark.parametrize(
    ("groups", "top", "kind", "files", "cores"),
    [
        pytest.param("0::/", "/", V2, {"cpu.max": "200000 100000"}, 2, id="a container"),
        pytest.param("0::/", "/", V2, {"cpu.max": "max 100000"}, 64, id="no limit"),
        pytest.param("0::/", "/", V2, {"cpu.max": "250000 100000"}, 2, id="whole CPUs"),
        pytest.param("0::/", "/", V2, {"cpu.max": "50000 100000"}, 1, id="at least one"),
        pytest.param("0::/", "/", V2, {"cpu.max": "9900000 100000"}, 64, id="more than there are"),
        pytest.param(
            "0::/slice/unit",
            "/",
            V2,
            {"slice/cpu.max": "300000 100000", "slice/unit/cpu.max": "800000 100000"},
            3,
            id="a tighter group above",
        ),
        pytest.param("3:cpu,cpuacct:/pod\n2:cpuset:/", "/pod", V1, version_1("400000"), 4, id="version 1"),
        pytest.param("3:cpu,cpuacct:/", "/", V1, version_1("-1"), 64, id="version 1 with no limit"),
        pytest.param("0::/ours", "/theirs", V2, {"cpu.max": "100000 100000"}, 64, id="another's group"),
        pytest.param("nonsense", "/", V2, {}, 64, id="unreadable"),
    ],
)
def test_cores_are_counted_within_the_quota(groups, top, kind, files, cores, tmp_path, monkeypatch):
    (tmp_path / "cgroup").write_text(f"{groups}\n")
    (tmp_path / "mountinfo").write_text(
        f"20 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 20 0:26 {top} {tmp_path}/groups rw shared:4 - {kind}\n"
    )
    for name, text in files.items():
        file = tmp_path / "groups" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"{text}\n")
    monkeypatch.setattr("fairline_workers.pools.cgroups.OWN_PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert usable_cores() == cores
