"""Tokens and certificates that change under a running server, and keys that gRPC cannot use."""

import io
import os
import shutil
import subprocess
from pathlib import Path

import grpc
import pytest
from grpc import StatusCode

from fairline_coordinator.service import logs
from fairline_coordinator.service.api.access import load_access
from fairline_coordinator.service.errors import Misconfigured
from tests.service.calls import Caller, refusal
from tests.service.servers import ANY_PORT, NO_PROXY, serving
from tests.workers.pool_tasks import wait_until

NORTH, SOUTH, NEW = (f"{name}-0123456789abcdef" for name in ("north", "south", "new"))
BOTH = f"north {NORTH}\nsouth {SOUTH}\n"
P_256 = "ec -pkeyopt ec_paramgen_curve:P-256"

needs_openssl = pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")


@pytest.fixture
def tokens(tmp_path):
    (tmp_path / "tokens").write_text(BOTH)
    return tmp_path / "tokens"


@pytest.fixture
def log():
    with logs.logging_to(stream := io.StringIO()):
        yield stream


def with_tokens(path):
    return load_access(ANY_PORT, None, None, path, insecure=False)


def with_certificate(folder):
    return load_access(ANY_PORT, folder / "tls.crt", folder / "tls.key", None, insecure=False)


def certify(folder, kind=P_256):
    folder.mkdir()
    command = f"openssl req -x509 -newkey {kind} -nodes -keyout tls.key -out tls.crt -subj /CN={folder.name}"
    arguments = [*command.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(arguments, cwd=folder, check=True, capture_output=True)
    return folder


def trusting(folder, server):
    trust = grpc.ssl_channel_credentials((folder / "tls.crt").read_bytes())
    return grpc.secure_channel(server.address, trust, [*NO_PROXY, ("grpc.use_local_subchannel_pool", 1)])


def answers(channel):
    try:
        Caller(channel).page()
    except grpc.RpcError:
        return False
    return True


def presents(server, folder):
    with trusting(folder, server) as channel:
        return answers(channel)


def mount(secret, version):
    """As Kubernetes does: each file is a link through `..data`, and only that link is swapped."""
    secret.mkdir(exist_ok=True)
    (secret / "..new").symlink_to(version)
    (secret / "..new").replace(secret / "..data")
    for file in version.iterdir():
        os.utime(file, (0, 0))
        if not (secret / file.name).is_symlink():
            (secret / file.name).symlink_to(f"..data/{file.name}")


def look_twice(access):
    for files in access.watched * 2:
        files.look()


@pytest.mark.parametrize("line", [f"north {NEW}", f"north {NEW}\neast {NORTH}"])
def test_a_token_that_is_revoked_or_moved_loses_its_watch_and_no_other_does(tmp_path, tokens, line):
    quick = {"reload_seconds": 0.01, "heartbeat_seconds": 0.01}
    with serving(tmp_path, access=with_tokens(tokens), running_jobs=0, **quick) as server:
        north, south, new = (Caller(server.caller.channel, token) for token in (NORTH, SOUTH, NEW))
        ours, theirs = north.submit(), south.submit()
        lost, kept = north.watch(ours), south.watch(theirs)
        next(lost), next(kept)
        tokens.write_text(f"{line}\nsouth {SOUTH}\n")
        assert refusal(list, lost).code() == StatusCode.UNAUTHENTICATED
        refusal(north.job, ours)
        assert new.job(ours).id == ours
        last_event = south.cancel(theirs).last_event
        assert list(kept)[-1].event.number == last_event


@pytest.mark.parametrize(
    ("text", "complaint"),
    [(None, "cannot read"), ("", "holds no token"), (BOTH[:-15], "line 2"), (BOTH[:-3], "half-written")],
)
def test_a_bad_tokens_file_keeps_the_old_tokens_and_says_why_once(tokens, log, text, complaint):
    access = with_tokens(tokens)
    tokens.unlink() if text is None else tokens.write_text(text)
    look_twice(access)
    look_twice(access)
    assert access.tenant_of(f"Bearer {SOUTH}") == "south"
    assert (log.getvalue().count(complaint), "0123456789" in log.getvalue()) == (1, False)
    tokens.write_text(f"south {NEW}")
    look_twice(access)
    assert (access.tenant_of(f"Bearer {NEW}"), access.watched[0].is_refused) == ("south", False)


def test_a_file_that_is_still_being_written_is_not_loaded(tokens):
    access = with_tokens(tokens)
    for text in (f"north {NORTH}\n", f"north {NORTH}\nnorth {NEW}\n"):
        tokens.write_text(text)
        access.watched[0].look()
        assert access.tenant_of(f"Bearer {SOUTH}") == "south"


def test_tokens_from_a_pipe_are_read_once(log):
    reading, writing = os.pipe()
    os.write(writing, BOTH.encode())
    os.close(writing)
    access = with_tokens(Path(f"/dev/fd/{reading}"))
    look_twice(access)
    os.close(reading)
    assert (access.tenant_of(f"Bearer {SOUTH}"), log.getvalue()) == ("south", "")


@needs_openssl
def test_a_swapped_secret_renews_the_certificate_and_a_bad_one_does_not(tmp_path, log):
    secret, old, new = tmp_path / "secret", certify(tmp_path / "old"), certify(tmp_path / "new")
    mismatched, cut = (shutil.copytree(new, tmp_path / name) for name in ("mismatched", "cut"))
    shutil.copy(old / "tls.key", mismatched)
    (cut / "tls.crt").write_text((new / "tls.crt").read_text() + (old / "tls.crt").read_text()[:200])
    mount(secret, old)
    with (
        serving(tmp_path, access=with_certificate(secret), reload_seconds=0.01) as server,
        trusting(old, server) as early,
    ):
        assert answers(early)
        for count, bad in enumerate((mismatched, cut, certify(tmp_path / "edwards", "ed25519")), 1):
            mount(secret, bad)
            wait_until(lambda count=count: log.getvalue().count("kept the old certificate") == count)
            assert presents(server, old)
        assert server.metrics.registry.get_sample_value("fairline_reloads_refused") == 1
        mount(secret, new)
        wait_until(lambda: "reloaded the certificate" in log.getvalue())
        assert [presents(server, each) for each in (new, old, new)] == [True, False, True]
        assert answers(early)


@needs_openssl
@pytest.mark.parametrize("kind", ["rsa:2048", "ec -pkeyopt ec_paramgen_curve:P-384"])
def test_a_key_that_is_accepted_works(tmp_path, kind):
    folder = certify(tmp_path / "tls", kind)
    with serving(tmp_path, access=with_certificate(folder)) as server:
        assert presents(server, folder)


@needs_openssl
@pytest.mark.parametrize(
    "kind",
    ["ed25519", "rsa-pss", "ec -pkeyopt ec_paramgen_curve:P-521", f"{P_256} -pkeyopt ec_param_enc:explicit"],
)
def test_a_key_that_grpc_cannot_use_is_refused_at_start(tmp_path, kind):
    with pytest.raises(Misconfigured, match=r"gRPC cannot use .*tls\.key: give one of RSA, P-256, P-384"):
        with_certificate(certify(tmp_path / "tls", kind))
