#!/usr/bin/env python3
"""Times whole studies under the implicit scheme, in turns with the defaults of another lymphcl."""

import argparse
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from tables import LYMPHCL, ROOT, table

PAPER = ROOT / "ensembles" / "paper"
STUDIES = [
    PAPER / "pressure-grid.yaml",
    PAPER / "sensitivity-adverse.yaml",
    PAPER / "sensitivity-favourable.yaml",
    ROOT / "bench" / "chain-sweep.yaml",
]
FIT = ROOT / "ensembles" / "lab" / "fit.yaml"


def measure(*command: str | Path) -> tuple[float, float]:
    """Seconds and megabytes, over the whole life of the process."""
    began = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ), 0)
    if status:
        sys.exit(f"this failed: {' '.join(map(str, command))}")
    return time.perf_counter() - began, usage.ru_maxrss * 1024 / 1e6


def spread(values: list[float]) -> str:
    return f"{statistics.median(values):.3g} ({min(values):.3g} to {max(values):.3g})"


def compare(study: Path, other: Path, rounds: int, output: Path) -> list[str]:
    arguments: list[str | Path] = ["run", study, "-o", output, "--force", "--quiet"]
    ours = [LYMPHCL, *arguments, "--scheme", "implicit"]
    # These two compile the kernels.
    measure(other, *arguments, "--set", "t_end=1 ms")
    measure(*ours)
    slow, quick, megabytes = [], [], []
    for _ in range(rounds):
        slow.append(measure(other, *arguments)[0])
        seconds, peak = measure(*ours)
        quick.append(seconds)
        megabytes.append(peak)
    ratios = [before / after for before, after in zip(slow, quick)]
    return [f"`{study.stem}`", spread(slow), spread(quick), spread(ratios), f"{max(megabytes):.0f}"]


def compare_fit(other: Path, rounds: int, output: Path) -> list[str]:
    """Against the other's time for the paper's grid."""
    flags: list[str | Path] = ["-o", output, "--force", "--quiet"]
    # These two compile the kernels.
    measure(other, "run", STUDIES[0], *flags, "--set", "t_end=1 ms")
    measure(LYMPHCL, "fit", FIT, *flags, "--set=fit.particles=32", "--set=fit.effective_draws=10")
    grid, fit = [], []
    for seed in range(1, rounds + 1):
        grid.append(measure(other, "run", STUDIES[0], *flags)[0])
        fit.append(measure(LYMPHCL, "fit", FIT, *flags, "--strict", "--seed", str(seed)))
    seconds, megabytes = map(list, zip(*fit))
    shares = [ours / theirs for ours, theirs in zip(seconds, grid)]
    return [spread(grid), spread(seconds), spread(shares), f"{max(megabytes):.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the other lymphcl")
    parser.add_argument("rounds", type=int, nargs="?", default=3)
    parser.add_argument("--fit", action="store_true", help="time a fit in place of the studies")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "out.h5"
        if given.fit:
            headings = ["Other's grid (s)", "Fit (s)", "Ratio", "Fit (MB)"]
            rows = [compare_fit(given.other, given.rounds, output)]
        else:
            headings = ["Study", "Other (s)", "Implicit (s)", "Ratio", "Implicit (MB)"]
            rows = [compare(study, given.other, given.rounds, output) for study in STUDIES]
    print(table(headings, rows), end="")


if __name__ == "__main__":
    main()
