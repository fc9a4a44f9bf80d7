"""Draws inequity against time. Reads {month: {method: [[seconds, inequity], ...]}} as JSON on stdin."""

import json
import sys
from itertools import cycle

from matplotlib.figure import Figure


def main() -> None:
    months = json.load(sys.stdin)
    figure = Figure(figsize=(4.2 * len(months), 3.8), layout="constrained")
    panels = figure.subplots(1, len(months), sharey=True, squeeze=False)[0]
    for panel, (month, curves) in zip(panels, months.items(), strict=True):
        for (method, points), dashes in zip(curves.items(), cycle(["-", "--", ":", "-."])):
            seconds, inequities = zip(*points, strict=True) if points else ((), ())
            width = 2.5 if method == "auto" else 1.4
            panel.step(seconds, inequities, dashes, where="post", label=method, linewidth=width)
        panel.set(title=month, xscale="log", yscale="log", xlabel="Seconds of search")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("Inequity, minutes")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    figure.savefig(sys.argv[1], dpi=90, metadata={"Software": None})


if __name__ == "__main__":
    main()
