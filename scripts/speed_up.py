#!/usr/bin/env python3
"""Times whole studies under the implicit scheme, in turns with the defaults of another lymphcl.

Usage: build/venv/bin/python scripts/speed_up.py OTHER_LYMPHCL [ROUNDS]
"""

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


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    other, rounds = Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 3
    with tempfile.TemporaryDirectory() as folder:
        rows = [compare(study, other, rounds, Path(folder) / "out.h5") for study in STUDIES]
    print(table(["Study", "Other (s)", "Implicit (s)", "Ratio", "Implicit (MB)"], rows), end="")


if __name__ == "__main__":
    main()
