"""Wrote `fixtures/`, which is what the first release's users have on disk. The tests never run this.

Run it in a checkout of commit 15950dd, with that checkout's packages on the path. Name a new folder.
"""

import json
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from datetime import date, datetime
from pathlib import Path
from unittest.mock import patch

from fairline.files.instance_writer import write_instance

import fairline
import fairline.client
from fairline import Activity, ActivityKind, Instance, Member, Pairing, Pin, Rules
from fairline_coordinator.service.server import _bind
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.instances import instance_to_proto
from tests.fairline.folders import COMMAND
from tests.service.servers import serving


def at(day, hour=0):
    return datetime(2024, 10, day, hour)


ETOPS = frozenset({"etops"})
MONTH = Instance(
    Rules(date(2024, 10, 21), 10, min_credit=0, min_days_off=2, timezone="Europe/Paris"),
    [
        Pairing("T1", at(22, 8), at(22, 17), 400, "CDG"),
        Pairing("T2", at(24, 6), at(25, 12), 700, "CDG", 2),
        Pairing("T3", at(26, 20), at(27, 9), 500, "CDG", requires=ETOPS),
        Pairing("T4", at(29, 8), at(29, 15), 330, "CDG"),
    ],
    [Member("ann", "CDG", "", 1, ETOPS), Member("bob", "CDG"), Member("zoé", "CDG", "", 0.5)],
    [
        Activity("ann", ActivityKind.CARRY_IN, at(20, 18), at(21, 6), 200),
        Activity("ann", ActivityKind.DAY_OFF, at(30), at(31)),
        Activity("bob", ActivityKind.DUTY, at(27, 9), at(27, 15), 180),
        Activity("zoé", ActivityKind.VACATION, at(21), at(24)),
    ],
    [Pin("T4", "bob")],
)


def fill_store(data):
    addresses = []

    def bind(*arguments):
        addresses.append(_bind(*arguments))
        return addresses[-1]

    with patch("fairline_coordinator.service.server._bind", bind):
        with serving(data) as server, fairline.client.Client(str(addresses[-1])) as client:
            client.wait(client.submit(MONTH, name="finished", idempotency_key="first").id)
            later = instance_to_proto(MONTH)
            later.rules.MergeFromString(b"\x58\x01")  # regulation = far117, which this release does not know.
            job = server.caller.call("SubmitJob", pb.SubmitJobRequest(instance=later, name="ignored"))
            client.wait(job.id)
        with serving(data, running_jobs=0), fairline.client.Client(str(addresses[-1])) as client:
            client.submit(MONTH, name="queued", seed=1)


def main(out):
    out.mkdir()
    write_instance(MONTH, out / "month")
    subprocess.run([*COMMAND, "template", out / "template.xlsx"], check=True)
    write_instance(fairline.load(out / "template.xlsx"), out / "template")
    fairline.save(MONTH, fairline.solve(MONTH), out / "result")
    (out / "descriptor.binpb").write_bytes(pb.DESCRIPTOR.serialized_pb)
    names = {module.__name__: module.__all__ for module in (fairline, fairline.client)}
    (out / "names.json").write_text(json.dumps(names, indent=2) + "\n")
    with tempfile.TemporaryDirectory() as data:
        fill_store(Path(data))
        with closing(sqlite3.connect(Path(data) / "jobs.sqlite3")) as store:
            store.execute("VACUUM INTO ?", (str(out / "jobs.sqlite3"),))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
