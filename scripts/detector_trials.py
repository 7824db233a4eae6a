#!/usr/bin/env python3
"""Prints how often `lymphcl measure` gets the frequency of made-up recordings with troubles.

The recordings are those of tests/system/troubles.py. Give a second command to compare with it.
"""

import argparse
import csv
import importlib
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from tables import ROOT, table

FIRST_SEED = 20_000  # The tests, and the detector's design, used lower ones.


def trial(command: Path, path: Path, wanted: float) -> tuple[float, bool]:
    """The relative error, and whether a warning doubts the step."""
    words = [str(command), "measure", str(path), "--pressure", "none", "-q"]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    found = next(csv.DictReader(done.stdout.splitlines()))["frequency (1/min)"]
    return abs(float(found or "inf") / wanted - 1), "step 0" in done.stderr


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commands", type=Path, nargs="*", default=[ROOT / "build" / "lymphcl"])
    parser.add_argument("--recordings", type=int, default=2000)
    given = parser.parse_args()
    sys.path.append(str(ROOT / "tests" / "system"))
    troubled = importlib.import_module("troubles").troubled
    trials = []
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "recording.csv")
        for seed in range(FIRST_SEED, FIRST_SEED + given.recordings):
            made = troubled(seed)[0]
            samples = np.column_stack([made.time, made.diameter])
            np.savetxt(path, samples, "%.4f", ",", header="time,diameter", comments="")
            trials.append([trial(command, path, made.frequency) for command in given.commands])
    errors, doubted = np.array(trials).T
    is_silent = (errors > 0.08) & (doubted == 0)
    counts = [(errors <= 0.03).sum(1), (errors <= 0.08).sum(1), is_silent.sum(1), doubted.sum(1)]
    rows = [[str(c), *(f"{n[k]:.0f}" for n in counts)] for k, c in enumerate(given.commands)]
    print(table(["Command", "Within 3 %", "Within 8 %", "Wrong, with no warning", "Doubted"], rows))


if __name__ == "__main__":
    main()
