"""Plot the mean gap against time, from the results that `benchmarks.run --out` wrote.

python -m benchmarks.plot gap.svg otto-100.jsonl otto-1000.jsonl
"""

import argparse
import json
from pathlib import Path

import matplotlib.pyplot as plt

_MOMENTS = [10 ** (step / 20) for step in range(-50, 21)]
_SMALLEST_GAP = 0.01


def _mean_gap(traces: list[list[list[float]]], moment: float) -> float | None:
    """In per cent, once every line has a balance."""
    gaps = []
    for trace in traces:
        known = [1 - bound / objective for seconds, objective, bound in trace if seconds <= moment]
        if not known:
            return None
        gaps.append(known[-1])
    return 100 * sum(gaps) / len(gaps)


def main() -> None:
    """One curve for the first solver of each file, named after the file."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", type=Path)
    parser.add_argument("results", type=Path, nargs="+")
    arguments = parser.parse_args()
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "taktline"})
    figure, axes = plt.subplots(figsize=(7, 3.8), layout="constrained")
    for path in arguments.results:
        results = [json.loads(line) for line in path.read_text().splitlines()]
        traces = [each["trace"] for each in results if each["solver"] == results[0]["solver"]]
        points = [(at, gap) for at in _MOMENTS if (gap := _mean_gap(traces, at)) is not None]
        axes.plot(*zip(*points, strict=True), label=path.stem)
    axes.set_xscale("log")
    axes.set_yscale("symlog", linthresh=_SMALLEST_GAP)
    axes.set_ylim(0, 1.5 * axes.get_ylim()[1])
    axes.xaxis.set_major_formatter("{x:g} s")
    axes.yaxis.set_major_formatter("{x:g} %")
    axes.set(xlabel="time since the call", ylabel="mean gap between balance and bound")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    figure.savefig(arguments.image, metadata={"Date": None})


if __name__ == "__main__":
    main()
