"""`auto` against CP-SAT, annealing alone and the thesis's methods; its ablation; and a scaling model."""

import math
import sys
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

import fairline
from benchmarks.ablation import ablation_table
from benchmarks.cp_sat_rival import cp_sat_curve, run_in_environment
from benchmarks.harness import LADDER, parser
from benchmarks.in_process import complete_inequity, load_kernels, search
from benchmarks.scaling import scaling_table
from benchmarks.targets import Targets, table
from fairline_coordinator.solver import stages
from fairline_coordinator.solver.annealing.candidates import hottest, survey
from fairline_coordinator.solver.annealing.cooling import Schedule, cool
from fairline_coordinator.solver.annealing.means import target_means
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.tabu_method import legal_start
from fairline_model.options import Method, Options
from fairline_workers.pools.interface import Pool
from fairline_workers.pools.opening import open_pool

Curve = list[tuple[float, float]]
THESIS = (Method.TABU, Method.CG, Method.DCA, Method.MPDCA, Method.BDCA)
THESIS_SIZES = PLOTTED = (291, 974, 2924)
PLOT = Path(__file__).resolve().parents[1] / "docs" / "inequity-against-time.png"


def annealing_alone(base: BaseSearch) -> Iterator[None]:
    """The same start and survey as `auto`, and then one run at the best mean for all of the time left."""
    start, tuning = legal_start(base), base.parameters.annealing
    yield
    candidates = survey(
        base, start, target_means(base.problem, base.best.mean_days_off, tuning.whole_targets)
    )
    aim = min(candidates, key=lambda candidate: candidate.roster.rank).aim(base.problem)
    cool(base, [aim], Schedule(hottest(base.problem), tuning.cold, pairs=10**12, time_share=0.99))


def curve_of(month: fairline.Instance, pool: Pool, method: Method, seconds: float) -> Curve:
    result = search(month, pool, Options(method=method, time_limit=seconds, seed=1))
    return [
        *((point.seconds, point.inequity) for point in result.history),
        (result.seconds, complete_inequity(result)),
    ]


def race(month: fairline.Instance, pool: Pool, seconds: float) -> dict[str, Curve]:
    limits = {"": seconds, ", a tenth": seconds / 10}
    curves = {f"auto{name}": curve_of(month, pool, Method.AUTO, limit) for name, limit in limits.items()}
    with patch.dict(stages.METHODS, {Method.AUTO: annealing_alone}):
        curves |= {
            f"annealing{name}": curve_of(month, pool, Method.AUTO, limit) for name, limit in limits.items()
        }
    curves["CP-SAT"] = found = cp_sat_curve(month, pool, seconds)
    found += [(max(seconds, at), inequity) for at, inequity in found[-1:]]
    if len(month.pairings) in THESIS_SIZES:
        curves |= {str(method): curve_of(month, pool, method, seconds) for method in THESIS}
    return curves


def compare(data: Path, pool: Pool, seconds: float, targets: Targets) -> None:
    races = {size: race(fairline.load(data / f"ladder-{size}"), pool, seconds) for size in LADDER}
    ends = {
        size: {name: c[-1][1] if c else math.inf for name, c in each.items()} for size, each in races.items()
    }
    names = list(ends[LADDER[0]])
    print(
        table(
            ("Pairings", *names),
            [(size, *(end.get(name, "-") for name in names)) for size, end in ends.items()],
        )
    )
    for name in ("", ", a tenth"):
        excess = max(end[f"auto{name}"] - end[f"annealing{name}"] for end in ends.values())
        targets.at_most(f"auto{name}: most minutes above annealing alone", excess, 0)
    beaten = sum(end["auto, a tenth"] < end["CP-SAT"] for end in ends.values())
    targets.at_least("Sizes where auto beats CP-SAT in a tenth of its time", beaten, len(ends))
    plotted = {
        f"ladder-{n}": {name: c for name, c in races[n].items() if "tenth" not in name} for n in PLOTTED
    }
    run_in_environment("plot.py", plotted, PLOT)


def main() -> int:
    arguments = parser(__doc__)
    arguments.add_argument("--seconds", type=float, default=20, help="the time limit of each method")
    arguments.add_argument("--only", choices=("race", "ablation", "scaling"))
    wanted, targets = arguments.parse_args(), Targets()
    load_kernels()
    with open_pool(None, None) as pool:
        if wanted.only in (None, "race"):
            compare(wanted.data, pool, wanted.seconds, targets)
        if wanted.only in (None, "ablation"):
            print(f"\n{ablation_table(wanted.data, pool)}")
    if wanted.only in (None, "scaling"):
        cases = [
            ("ladder-2924", Options()),
            ("ladder-29240", Options()),
            ("ladder-2924", Options(method=Method.MPDCA)),
        ]
        print(f"\n{scaling_table(wanted.data, cases)}")
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
