"""The .proto is the API: the stubs must match it, and it must match the model."""

import re
import subprocess
import sys
import tomllib
from dataclasses import fields
from pathlib import Path

import pytest

from fairline_model.audit import Audit
from fairline_model.awards import Award, Bidding, BidFigures, BidOutcome
from fairline_model.equity import Equity
from fairline_model.instance import Instance
from fairline_model.line import Approach, Line, Violation
from fairline_model.options import Options
from fairline_model.progress import Progress
from fairline_model.records import Rules
from fairline_model.result import Result
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.instances import TABLES

ROOT = Path(__file__).resolve().parents[2]
STUBS = ROOT / "proto" / "fairline_proto" / "v1"
RENAMED = {"seconds": "elapsed"}


def stubs(folder: Path) -> dict[str, str]:
    return {path.name: path.read_text() for path in folder.glob("*_pb2*")}


def test_the_stubs_are_what_the_proto_generates(tmp_path):
    tools = Path(sys.executable).parent
    # Or make would install this checkout into the environment that runs the tests.
    command = ["make", "--assume-old=.venv/.installed", "stubs", f"STUBS={tmp_path}", f"BIN={tools}"]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    fresh = stubs(tmp_path / "fairline_proto" / "v1")
    assert len(fresh) == 4
    assert fresh == stubs(STUBS), "the stubs are stale: run `make stubs`"


def test_the_dependency_floors_are_those_that_the_stubs_demand():
    dependencies = " ".join(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    text = "".join(stubs(STUBS).values())
    assert f"protobuf>={re.search(r'Protobuf Python Version: (.+)', text)[1]}," in dependencies
    assert f"grpcio>={re.search(r'GRPC_GENERATED_VERSION = .(.+).', text)[1]}," in dependencies


def test_the_proto_needs_only_the_well_known_types():
    assert {Path(file.name).parent.as_posix() for file in pb.DESCRIPTOR.dependencies} == {"google/protobuf"}


@pytest.mark.parametrize(
    "record",
    [
        Instance,
        Rules,
        *TABLES.values(),
        Approach,
        Options,
        Progress,
        Result,
        Audit,
        Line,
        Violation,
        Equity,
        Award,
        BidOutcome,
        BidFigures,
        Bidding,
    ],
)
def test_every_field_of_the_model_is_on_the_wire(record):
    on_wire = pb.DESCRIPTOR.message_types_by_name[record.__name__].fields_by_name
    assert [
        field.name for field in fields(record) if RENAMED.get(field.name, field.name) not in on_wire
    ] == []
