"""What `fairline node` refuses before it starts Ray, and how it runs a command."""

import socket
import sys
from contextlib import nullcontext

import pytest
from typer.testing import CliRunner

from fairline.cli import app
from fairline_workers.pools.ray.node import RunningNode
from tests.workers.ray_nodes import free_address


@pytest.fixture(autouse=True)
def token(monkeypatch):
    monkeypatch.setenv("RAY_AUTH_TOKEN", "token")
    monkeypatch.delenv("RAY_AUTH_TOKEN_PATH", raising=False)


def node(*arguments):
    result = CliRunner().invoke(app, ["node", *arguments])
    return result.exit_code, " ".join(result.output.split())


@pytest.mark.parametrize("arguments", [[], ["--head", "127.0.0.1:1", "--join", "127.0.0.1:1"]])
def test_a_node_has_one_role(arguments):
    assert node(*arguments) == (2, "error: give either --head or --join")


def test_a_node_needs_a_token(monkeypatch, tmp_path):
    monkeypatch.delenv("RAY_AUTH_TOKEN")
    assert "needs the cluster's token" in node("--head", free_address())[1]
    monkeypatch.setenv("RAY_AUTH_TOKEN_PATH", str(tmp_path / "absent"))
    assert "cannot read the cluster's token" in node("--head", free_address())[1]


def test_a_port_that_is_taken_and_a_head_that_is_absent_are_named():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        assert f"no Ray cluster answers at {address}" in node("--join", address, "--wait", "0")[1]
        reserved.listen()
        assert f"cannot listen at {address}" in node("--head", address)[1]


def test_a_head_needs_a_real_address():
    assert "other nodes can reach" in node("--head", "0.0.0.0:6379")[1]


@pytest.fixture
def ended(monkeypatch):
    """Stands in for Ray. Names added to the list are processes of the node that have ended."""
    names = []
    running = RunningNode("127.0.0.1", 0, lambda: names)
    monkeypatch.setattr("fairline_workers.pools.ray.node.head_node", lambda *_: nullcontext(running))
    return names


def run_on_node(script):
    return node("--head", "127.0.0.1:1", "--", sys.executable, "-c", script)


def test_a_node_ends_as_its_command_does(ended):
    assert run_on_node("raise SystemExit(7)")[0] == 7


def test_sigterm_reaches_the_command_which_may_take_its_time(ended):
    script = (
        "import os, signal, time\n"
        "signal.signal(signal.SIGTERM, lambda *_: (time.sleep(0.3), os._exit(5)))\n"
        "os.kill(os.getppid(), signal.SIGTERM); signal.pause()"
    )
    assert run_on_node(script)[0] == 5


def test_a_node_whose_raylet_has_gone_ends_its_command_and_fails(ended):
    ended.append("raylet")
    code, output = run_on_node("import signal; signal.pause()")
    assert code == 1
    assert "Ray's raylet ended" in output
