"""Hands a month to CP-SAT in its own environment, and audits what comes back."""

import json
import math
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate, chain
from pathlib import Path
from typing import Any

import numpy as np

import fairline
from benchmarks.cp_sat_month import described
from benchmarks.in_process import base_search
from fairline_coordinator.solver.auto.method import auto_method
from fairline_coordinator.solver.tabu_method import legal_start, tabu_method
from fairline_model.audit import Audit
from fairline_model.roster import Roster
from fairline_workers.pools.interface import Pool
from fairline_workers.problem.compiler import compile_instance

RIVALS = Path(__file__).with_name("rivals")
NO_PRESOLVE = {"cp_model_presolve": False, "symmetry_level": 0, "cp_model_probing_level": 0}


@dataclass(frozen=True)
class Settings:
    """`parameters` are CP-SAT's own. Without `exact`, tangents stand in for the squares of the objective."""

    parameters: Mapping[str, int]
    hint: bool = True
    exact: bool = True

    def __str__(self) -> str:
        words = ["hint" if self.hint else "no hint", "exact squares" if self.exact else "tangents"]
        return ", ".join([*words, *(f"{name}={value}" for name, value in self.parameters.items())])


def run_in_environment(script: str, given: object, *arguments: object) -> str:
    environment = RIVALS / ".venv"
    python, installed = environment / "bin" / "python", environment / ".installed"
    if not installed.exists():
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
        subprocess.run(
            [python, "-m", "pip", "install", "--quiet", "-r", RIVALS / "requirements.txt"], check=True
        )
        installed.touch()
    command = [python, "-E", "-s", RIVALS / script, *map(str, arguments)]
    return subprocess.run(
        command, input=json.dumps(given), text=True, stdout=subprocess.PIPE, check=True
    ).stdout


class CpSat:
    """CP-SAT on one month. Building the model and the hint costs it no time."""

    def __init__(self, month: fairline.Instance) -> None:
        self._month, self._base = month, compile_instance(month)[0]
        self._described = described(month, self._base)

    def _run(self, settings: Settings, hint: Roster, seconds: float) -> Any:
        given = {
            **self._described,
            "parameters": settings.parameters,
            "exact": settings.exact,
            "hint": self._base.owner(hint).tolist() if settings.hint else None,
            "seconds": seconds,
        }
        return json.loads(run_in_environment("cp_sat.py", given))

    def search(self, settings: Settings, hint: Roster, seconds: float) -> list[tuple[float, Audit]]:
        """The time and audit of each roster that it finds. Raises if the audit disagrees with the model."""
        found = []
        for found_at, objective, owner in self._run(settings, hint, seconds):
            verdict = fairline.audit(self._month, self._base.assignments(np.array(owner)))
            if not verdict.legal:
                raise RuntimeError(f"the CP-SAT model let through: {verdict.violations[0].message}")
            if not within_cap(self._month, verdict):
                raise RuntimeError(f"the CP-SAT model let through an inequity of {verdict.equity.inequity}")
            if settings.exact and not self._agrees(objective, verdict):
                raise RuntimeError(f"the CP-SAT model's objective, {objective}, is not the audit's")
            found.append((found_at, verdict))
        return found

    def allows(self, roster: Roster) -> bool:
        """Whether the roster is a solution of the exact model, with the objective that the audit gives it."""
        verdict = fairline.audit(self._month, roster)
        return any(self._agrees(objective, verdict) for _, objective, _ in self._run(Settings({}), roster, 0))

    def _agrees(self, objective: float, verdict: Audit) -> bool:
        audited = verdict.points if self._month.bids else (verdict.equity.crew * verdict.equity.inequity) ** 2
        return math.isclose(objective, audited, abs_tol=0.1)


def within_cap(month: fairline.Instance, verdict: Audit) -> bool:
    cap = month.rules.max_inequity
    return not month.bids or cap is None or verdict.equity.inequity <= cap + 1e-9


def first_legal_roster(month: fairline.Instance, pool: Pool) -> Roster:
    """From the quickest search that finds one."""
    with base_search(month, pool) as base:
        legal_start(base)
        for _ in chain([None], tabu_method(base), auto_method(base)):
            if base.best.legal:
                break
    return compile_instance(month)[0].assignments(base.best.owner)


def cp_sat_curve(month: fairline.Instance, pool: Pool, seconds: float) -> list[tuple[float, float]]:
    """The time of each roster and the least audited inequity so far, with settings for months of any size."""
    with base_search(month, pool) as base:
        # Presolve would take the whole time on the larger months.
        settings = Settings({"num_workers": base.team.workers, **NO_PRESOLVE}, exact=False)
    found = CpSat(month).search(settings, first_legal_roster(month, pool), seconds)
    least = accumulate((verdict.equity.inequity for _, verdict in found), min)
    return [(found_at, inequity) for (found_at, _), inequity in zip(found, least, strict=True)]
