"""Speed, memory and fairness targets. Run each module alone, with `python -m benchmarks.NAME`."""
