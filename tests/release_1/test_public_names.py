import json
import pkgutil
from dataclasses import fields
from importlib import import_module

import pytest

import fairline
from tests.release_1.stored import FIXTURES

EXPORTED = json.loads((FIXTURES / "names.json").read_text())
IN_DOCS_OR_DEPLOY = [
    "fairline.generator.generate",
    "fairline.report.render_report",
    "fairline_workers.pools.open_pool",
    "fairline_workers.ray_kernels.load_kernels_in_turn",
    "fairline_workers.ray_settings.on_ray_start",
]
POSITIONAL = {
    "Rules": "start days min_credit max_credit min_days_off max_consecutive_days min_rest vacation_credit "
    "day_off_weight timezone",
    "Pairing": "id start end credit base crew_needed requires",
    "Member": "id base name fte qualifications",
    "Activity": "crew kind start end credit",
    "Pin": "pairing crew",
    "Instance": "rules pairings crew activities pins",
    "Violation": "rule crew tasks date message",
    "Line": "crew base credit days_off pairings",
    "Audit": "violations uncovered lines equity bases",
}


@pytest.mark.parametrize("name", IN_DOCS_OR_DEPLOY)
def test_a_function_that_was_named_still_imports(name):
    assert callable(pkgutil.resolve_name(name))


@pytest.mark.parametrize("package", EXPORTED)
def test_a_package_still_exports_every_name(package):
    module = import_module(package)
    exported = {name for name in module.__all__ if hasattr(module, name)}
    assert set(EXPORTED[package]) <= exported


@pytest.mark.parametrize("record", POSITIONAL)
def test_positional_arguments_mean_what_they_did(record):
    before = POSITIONAL[record].split()
    assert [field.name for field in fields(getattr(fairline, record))][: len(before)] == before
