"""Hands a month to CP-SAT in its own environment, and audits what comes back."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

import fairline
from benchmarks.in_process import base_search
from fairline_coordinator.solver.tabu_method import legal_start
from fairline_workers.pools.interface import Pool
from fairline_workers.problem.arrays import Problem, eligible_seats
from fairline_workers.problem.compiler import compile_instance
from fairline_workers.problem.tally import Tally

RIVALS = Path(__file__).with_name("rivals")


def run_in_environment(script: str, given: object, *arguments: object) -> str:
    environment = RIVALS / ".venv"
    python, installed = environment / "bin" / "python", environment / ".installed"
    if not installed.exists():
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
        subprocess.run(
            [python, "-m", "pip", "install", "--quiet", "-r", RIVALS / "requirements.txt"], check=True
        )
        installed.touch()
    command = [python, "-I", RIVALS / script, *map(str, arguments)]
    return subprocess.run(
        command, input=json.dumps(given), text=True, stdout=subprocess.PIPE, check=True
    ).stdout


def cp_sat_curve(month: fairline.Instance, pool: Pool, seconds: float) -> list[tuple[float, float]]:
    """The time and audited inequity of its rosters. Building the model and the hint costs it no time."""
    with base_search(month, pool) as base:
        legal_start(base)
        given = {**_described(base.problem, base.best), "seconds": seconds, "workers": base.team.workers}
    compiled, curve = compile_instance(month)[0], []
    for found_at, owner in json.loads(run_in_environment("cp_sat.py", given)):
        verdict = fairline.audit(month, compiled.assignments(np.array(owner)))
        if not verdict.legal:
            raise RuntimeError(f"the CP-SAT model let through: {verdict.violations[0].message}")
        curve.append((found_at, min([verdict.equity.inequity, *(inequity for _, inequity in curve)])))
    return curve


def _bits(mask: int) -> list[int]:
    return [bit for bit in range(mask.bit_length()) if mask >> bit & 1]


def _described(problem: Problem, start: Tally) -> dict[str, Any]:
    seats, classes = problem.seats, problem.classes
    span = int(np.bitwise_or.reduce([problem.horizon, *seats.days, *classes.fixed_days])).bit_length()
    # The seats still under way just before each one is released: every maximal clash is among these.
    cliques = [np.flatnonzero(seats.follower[:stop] >= stop).tolist() for stop in np.unique(seats.follower)]
    numbers = ("fixed_credit", "free_days", "min_credit", "max_credit")
    members = [
        {
            **{name: getattr(classes, name).item(crew_class) for name in numbers},
            "eligible": np.flatnonzero(eligible_seats(problem, crew_class)).tolist(),
            "fixed_days": _bits(classes.fixed_days.item(crew_class)),
            "credit": start.credit.item(member),
            "days_off": start.days_off.item(member),
        }
        for member, crew_class in enumerate(problem.member_class.tolist())
    ]
    return {
        **{name: round(getattr(problem, name)) for name in ("day_weight",)},
        "days": round(problem.mean_days),
        "min_days_off": int(classes.min_days_off.max()),
        "max_run": problem.patterns.longest_run,
        "mean_credit": round(problem.mean_credit),
        "mean_days_off": round(start.mean_days_off),
        "horizon": _bits(problem.horizon),
        "credit": seats.credit.tolist(),
        "seats_by_day": [np.flatnonzero(seats.days >> day & 1).tolist() for day in range(span)],
        "cliques": cliques,
        "members": members,
        "hint": start.owner.tolist(),
    }
