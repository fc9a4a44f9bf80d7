"""What more workers are worth on a whole airline: one and two Ray workers measured, and more in the model.

No run has a time limit, so all do the same work and must give the same roster.
"""

import sys
from dataclasses import replace

import fairline
from benchmarks import harness
from benchmarks.in_process import load_kernels, search
from benchmarks.scaling import recorded
from benchmarks.targets import Targets, table
from fairline_coordinator.solver.parameters import Parameters
from fairline_model.options import Options
from fairline_workers.pools.opening import open_pool

_LENGTHS = ("long_steps", "pairs_per_member", "start_pairs_per_member", "rounds")


def shortened(effort: float) -> Parameters:
    """Preparing and auditing take as long as ever, so a shorter search gains less from its workers."""
    usual = Parameters()
    lengths = {name: max(round(effort * getattr(usual.bidding, name)), 1) for name in _LENGTHS}
    return replace(usual, bidding=replace(usual.bidding, **lengths))


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--effort", type=float, default=1.0, help="the share of the usual search for bids")
    parser.add_argument("--model-only", action="store_true", help="measure nothing, in a third of the time")
    arguments, targets, results = parser.parse_args(), Targets(), {}
    load_kernels()
    parameters = shortened(arguments.effort)
    for workers in () if arguments.model_only else (2, 1):
        month = fairline.load(arguments.data / "network-all")  # Afresh, as a month caches what is worked out.
        with open_pool(workers, "local") as pool:
            results[workers] = search(month, pool, Options(), parameters)
        print(f"{workers} on Ray: {results[workers].seconds:.1f} s", file=sys.stderr)
    recording = recorded(fairline.load(arguments.data / "network-all"), Options(), 32, parameters)
    model = {workers: recording.modelled(workers) for workers in (1, 2, 8, 32)}
    rows = [
        (workers, results[workers].seconds if workers in results else "-", seconds, model[1] / seconds)
        for workers, seconds in model.items()
    ]
    print(table(("Workers", "Measured, s", "Model, s", "Model, times as fast"), rows))
    print(
        f"\nThe coordinator has {recording.coordinator_seconds:.1f} of {recording.seconds:.1f} CPU seconds."
    )
    if results:
        measured, same = results[1].seconds / results[2].seconds, results[1].roster == results[2].roster
        targets.at_least("The same roster on one worker and on two", same, 1)
        targets.at_least("Two Ray workers over one, measured", measured, 1.8)
        targets.at_most("The model's error there, %", 100 * abs(model[1] / model[2] / measured - 1), 10)
    targets.at_least("32 workers over one, in the model", model[1] / model[32], 10)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
