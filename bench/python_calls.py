#!/usr/bin/env python3
"""What the Python package adds to the C library's time, and how soon Ctrl-C stops it."""

import argparse
import json
import os
import signal
import subprocess
import threading
import time
from pathlib import Path

import lymphcl
import numpy as np

ONE_STEP = {"run": {"stop": "time", "t_end": "10 us"}}
ROUNDS = 5


def report(name: str, values: list[float], unit: str = "") -> None:
    print(f"{name:46}{np.median(values):8.3g} ({min(values):.3g} to {max(values):.3g}) {unit}")


def seconds_of_call(solver: lymphcl.Solver, members: int) -> float:
    inlets = np.linspace(2, 3, members)
    began = time.perf_counter()
    pressures = solver.run({"p_in": inlets}).p_mean.values
    seconds = time.perf_counter() - began
    if not np.allclose(pressures[:, 0], inlets, atol=1e-3):
        raise SystemExit("a member left its pressure in one step, so no speed is reported")
    return seconds


def milliseconds_in_c(bench: Path) -> float:
    """Of the same call with 64 members."""
    done = subprocess.run([bench, "--json", "--only", "small"], capture_output=True, check=True)
    return float(json.loads(done.stdout)["figures"]["small_run.kept_solver.median"]["value"])


def seconds_to_stop(solver: lymphcl.Solver, delay: float) -> float:
    """Until the solver has served again."""
    threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
    began = time.perf_counter()
    try:
        solver.run({"p_out": np.linspace(4, 9, 100_000)}, set={"t_end": 1e5}, progress=False)
    except KeyboardInterrupt:
        seconds_of_call(solver, 1)
    return time.perf_counter() - began - delay


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bench", type=Path, help="lymphcl-bench, which times the library alone")
    bench = parser.parse_args().bench.resolve()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with lymphcl.Solver(ONE_STEP) as solver:
        in_c, in_python = [], []
        for _ in range(ROUNDS):
            in_c.append(milliseconds_in_c(bench))
            calls = [seconds_of_call(solver, 64) for _ in range(1000)]
            in_python.append(1e3 * float(np.median(calls)))
        report("64 one-step members, in C", in_c, "ms")
        report("the same from Python", in_python, "ms")
        report("the difference", [ours - c for ours, c in zip(in_python, in_c)], "ms")
        million = [seconds_of_call(solver, 1_000_000) for _ in range(ROUNDS)]
        report("a million such members", million, "s")
        stops = [seconds_to_stop(solver, 1 + 0.13 * turn) for turn in range(ROUNDS)]
        report("from Ctrl-C to the end of the next call", stops, "s")


if __name__ == "__main__":
    main()
