"""Draws satisfaction against seniority. Reads {policy: [[seniority, satisfaction], ...]} as JSON on stdin."""

import json
import sys

from matplotlib.figure import Figure


def main() -> None:
    policies = json.load(sys.stdin)
    figure = Figure(figsize=(9.6, 3.4), layout="constrained")
    panels = figure.subplots(1, len(policies), sharex=True, sharey=True, squeeze=False)[0]
    for panel, (policy, members) in zip(panels, policies.items(), strict=True):
        panel.plot(*zip(*members, strict=True), "o", markersize=3.5)
        panel.set(title=policy, xlabel="Seniority (1 chooses first)", ylim=(-0.04, 1.04))
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("Satisfaction")
    figure.savefig(sys.argv[1], dpi=90, metadata={"Software": None})


if __name__ == "__main__":
    main()
