import os
import socket
import subprocess
import sys

import pytest

from fairline.client import Client, ServiceError
from fairline.client.connection import uses_tls
from fairline_proto.v1 import fairline_pb2 as pb
from tests.client.servers import scripted
from tests.fairline.folders import run, week


@pytest.fixture
def closed_port():
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{holder.getsockname()[1]}"


@pytest.mark.parametrize("server", ["127.0.0.1:1", "127.8.9.1:1", "[::1]:1", "LocalHost:1"])
def test_loopback_goes_in_clear_unless_tls_is_asked_for(server, tmp_path):
    assert not uses_tls(server, None, None)
    assert uses_tls(server, True, None)
    assert uses_tls(server, None, tmp_path / "ca.pem")


@pytest.mark.parametrize("server", ["192.0.2.1:1", "[2001:db8::1]:1", "localhost.test:1", "127.0.0.1.test:1"])
def test_any_other_address_gets_tls_unless_it_is_turned_off(server):
    assert uses_tls(server, None, None)
    assert not uses_tls(server, False, None)


def test_a_server_without_tls_never_sees_the_token_of_a_client_with_it():
    with scripted(pb.Job()) as server, Client(server.address, token="secret", tls=True, patience=0) as client:
        with pytest.raises(ServiceError, match="with TLS"):
            client.job("j")
        assert server.metadata == []


def test_the_token_comes_from_the_caller_a_file_or_the_environment(tmp_path, monkeypatch):
    def sent(**source):
        with scripted(pb.Job()) as server, Client(server.address, **source) as client:
            client.job("j")
        return server.metadata[0].get("authorization")

    assert sent() is None
    monkeypatch.setenv("FAIRLINE_TOKEN", "one")
    (tmp_path / "token").write_text("two\r\n", "utf-8-sig")
    assert [sent(), sent(token_file=tmp_path / "token"), sent(token="three")] == [
        "Bearer one",
        "Bearer two",
        "Bearer three",
    ]


def test_bad_settings_are_exit_2_and_never_quote_the_token(tmp_path, closed_port):
    (two_words := tmp_path / "token").write_text("north secret\n")
    for options, cause in (
        (["--server", "127.0.0.1"], "HOST:PORT"),
        (["--server", "127.0.0.1:99999"], "HOST:PORT"),
        (["--token-file", two_words], "one word"),
        (["--token-file", tmp_path / "absent"], "No such file"),
        (["--tls-ca", two_words], "no PEM certificate"),
        (["--tls-ca", two_words, "--insecure"], "without TLS"),
    ):
        done = run("jobs", "--server", closed_port, *options)
        assert (done.exit_code, cause in done.stderr, "secret" in done.stderr) == (2, True, False)


def test_a_watch_of_a_server_that_never_answered_does_not_wait_for_it(closed_port):
    with Client(closed_port, patience=0) as client, pytest.raises(ServiceError, match=closed_port):
        next(client.watch("j"))


def test_a_command_ignores_proxies_and_loads_no_solver(tmp_path, closed_port):
    script = (
        "import sys, fairline.cli\n"
        "fairline.cli.app(sys.argv[1:], standalone_mode=False)\n"
        "fairline.cli.app(['--help'], standalone_mode=False)\n"
        "print(sorted({'ray', 'numba', 'highspy', 'numpy'} & sys.modules.keys()))"
    )
    proxies = dict.fromkeys(("http_proxy", "https_proxy", "grpc_proxy"), f"http://{closed_port}")
    with scripted(pb.Job(id="j")) as server:
        done = subprocess.run(
            [sys.executable, "-c", script, "submit", week(tmp_path), "--server", server.address],
            env=os.environ | proxies | {"no_proxy": "", "no_grpc_proxy": ""},
            capture_output=True,
            text=True,
        )
    lines = done.stdout.splitlines()
    assert (lines[:1], lines[-1:]) == (["j"], ["[]"]), done.stderr
