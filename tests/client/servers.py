"""A real `fairline serve` with TLS and tokens, and a scripted stand-in for what a real one rarely does."""

import json
import os
import signal
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import grpc

from fairline.client import Client
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fairline_pb2_grpc import RosterServiceServicer, add_RosterServiceServicer_to_server
from tests.fairline.folders import COMMAND

TOKEN, OTHER_TOKEN = "north-0123456789abcdef", "south-0123456789abcdef"


class RealServer:
    def __init__(self, folder: Path) -> None:
        self.folder, self.address, self.certificate = folder, "127.0.0.1:0", folder / "cert.pem"
        (folder / "tokens").write_text(f"north {TOKEN}\nsouth {OTHER_TOKEN}\n")
        subprocess.run(
            "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -keyout key.pem -out cert.pem "  # noqa: SIM905
            "-addext subjectAltName=IP:127.0.0.1".split(),
            cwd=folder,
            check=True,
            capture_output=True,
        )

    def start(self) -> None:
        """A second start takes the port and the jobs of the first."""
        log = self.folder / "log"
        access = ["--tls-cert", "cert.pem", "--tls-key", "key.pem", "--tokens", "tokens"]
        options = ["--data", "data", "--workers", "1", "--max-running", "1", "--drain-seconds", "0", *access]
        with log.open("w") as errors:
            self._process = subprocess.Popen(
                [*COMMAND, "serve", "--listen", self.address, *options],
                cwd=self.folder,
                stderr=errors,
                start_new_session=True,
            )
        while not (serving := [line for line in log.read_text().splitlines() if '"serving"' in line]):
            assert self._process.poll() is None, log.read_text()
            time.sleep(0.05)
        self.address = json.loads(serving[0])["address"]

    def end(self, number: signal.Signals) -> None:
        self._process.send_signal(number)
        try:
            self._process.wait(60)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)

    def client(self, token: str = TOKEN) -> Client:
        return Client(self.address, token=token, ca_file=self.certificate)


class ScriptedServer(RosterServiceServicer):
    """Each call takes the next steps of `script`: a status code to fail with, or what to answer."""

    def __init__(self, script) -> None:
        self.script, self.requests, self.metadata, self.address = list(script), [], [], ""

    def _note(self, request, context) -> None:
        self.requests.append(request)
        self.metadata.append(dict(context.invocation_metadata()))

    def _step(self, context):
        step = self.script.pop(0)
        if isinstance(step, grpc.StatusCode):
            context.abort(step, f"scripted {step.name}")
        if isinstance(step, grpc.Status):
            context.abort_with_status(step)
        return step

    def _answer(self, request, context):
        self._note(request, context)
        return self._step(context)

    SubmitJob = GetJob = ListJobs = GetResult = CancelJob = _answer

    def WatchJob(self, request, context):
        self._note(request, context)
        while (step := self._step(context)) is not None:
            yield step
            if step.event.state_change.state >= pb.JOB_STATE_SUCCEEDED:
                return


@contextmanager
def scripted(*script) -> Iterator[ScriptedServer]:
    with ThreadPoolExecutor(2) as threads:
        servicer, server = ScriptedServer(script), grpc.server(threads)
        add_RosterServiceServicer_to_server(servicer, server)
        servicer.address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
        server.start()
        try:
            yield servicer
        finally:
            server.stop(None).wait()


def state(number: int, value: int, reason: str = "") -> pb.WatchJobResponse:
    change = pb.StateChange(state=value, reason=reason)
    return pb.WatchJobResponse(event=pb.Event(number=number, state_change=change))
