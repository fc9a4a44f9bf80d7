"""Draws running inequity by month. Reads {label: [inequity, ...]} as JSON on stdin."""

import json
import sys
from itertools import cycle

from matplotlib.figure import Figure


def main() -> None:
    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    panel = figure.subplots()
    for (label, inequities), style in zip(json.load(sys.stdin).items(), cycle(["o-", "s--"])):
        months = range(1, len(inequities) + 1)
        panel.plot(months, inequities, style, label=label)
        panel.set_xticks(months)
    panel.set(xlabel="Month", ylabel="Inequity of all months so far, minutes", ylim=(0, None))
    panel.grid(alpha=0.3)
    panel.legend(frameon=False)
    figure.savefig(sys.argv[1], dpi=90, metadata={"Software": None})


if __name__ == "__main__":
    main()
