"""Fits one file with lymphcl and with emcee, on the library's own likelihood, and compares them.

Usage: fit_against_emcee.py BUILD FIT.yaml [STEPS]. The priors must be uniform.
"""

import ctypes
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import emcee  # type: ignore[import-untyped]
import h5py  # type: ignore[import-untyped]
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
WALKERS = 64


@dataclass
class Answer:
    medians: Array
    sds: Array
    effective_draws: float
    seconds: float


class Likelihood:
    def __init__(self, build: Path, path: Path) -> None:
        self.library = library = ctypes.CDLL(str(build.resolve() / "liblymphcl.so"))
        library.lymphcl_last_error.restype = library.lymphcl_table_text.restype = ctypes.c_char_p
        library.lymphcl_table_rows.restype = ctypes.c_size_t
        ensemble, self.run, solver, table = (ctypes.c_void_p() for _ in range(4))
        self.check(library.lymphcl_ensemble_load(bytes(path), ctypes.byref(ensemble)))
        self.check(library.lymphcl_run_create_fit(ensemble, ctypes.byref(self.run), None))
        self.check(library.lymphcl_solver_create(ctypes.byref(solver)))
        library.lymphcl_run_on_solver(self.run, solver)
        self.check(library.lymphcl_run_describe_fit(self.run, ctypes.byref(table)))
        rows = [ctypes.c_size_t(row) for row in range(library.lymphcl_table_rows(table) - 1)]
        self.names, priors, low, high = (
            [library.lymphcl_table_text(table, row, column).decode() for row in rows]
            for column in (b"name", b"prior", b"a", b"b")
        )
        if set(priors) != {"uniform"}:
            sys.exit("give every parameter a uniform prior")
        self.low, self.high = np.array(low, float), np.array(high, float)

    def check(self, code: int) -> None:
        if code != 0:
            sys.exit(self.library.lymphcl_last_error().decode())

    def __call__(self, points: Array) -> Array:
        inside = ((points > self.low) & (points < self.high)).all(axis=1)
        asked, answers = np.ascontiguousarray(points[inside]), np.empty(inside.sum())
        count = ctypes.c_size_t(len(asked))
        self.check(
            self.library.lymphcl_run_log_likelihood(self.run, count, asked.ctypes, answers.ctypes)
        )
        values = np.full(len(points), -np.inf)
        values[inside] = answers
        return values


def by_lymphcl(build: Path, path: Path) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "fit.h5"
        began = time.perf_counter()
        subprocess.run([build / "lymphcl", "fit", path, "-o", output, "-q", "--strict"], check=True)
        seconds = time.perf_counter() - began
        with h5py.File(output) as file:
            found = file["summary"]
            return Answer(found["median"][()], found["sd"][()], found["ess"][()].min(), seconds)


def by_emcee(likelihood: Likelihood, steps: int) -> Answer:
    """A third of the steps burn in from the prior. Halfway through those, the walkers that are
    stuck far from the data start again beside the others."""
    random = np.random.RandomState(1)
    size = len(likelihood.names)
    sampler = emcee.EnsembleSampler(WALKERS, size, likelihood, vectorize=True)
    start = random.uniform(likelihood.low, likelihood.high, (WALKERS, size))
    began = time.perf_counter()
    state = sampler.run_mcmc(emcee.State(start, random_state=random.get_state()), steps // 6)
    stuck = state.log_prob < state.log_prob.max() - 20 - size
    points, good = state.coords, state.coords[~stuck]
    ends = good[random.randint(len(good), size=(2, stuck.sum()))]
    points[stuck] = (0.9 * ends[0] + 0.1 * ends[1]) * random.normal(1, 1e-5, ends[0].shape)
    sampler.run_mcmc(points, steps - steps // 6)
    seconds = time.perf_counter() - began
    draws = sampler.get_chain(discard=steps // 3, flat=True)
    slowest = sampler.get_autocorr_time(discard=steps // 3, tol=0).max()
    return Answer(np.median(draws, axis=0), draws.std(axis=0), len(draws) / slowest, seconds)


def main() -> None:
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    build, path = Path(sys.argv[1]).resolve(), Path(sys.argv[2])
    likelihood = Likelihood(build, path)
    ours = by_lymphcl(build, path)
    theirs = by_emcee(likelihood, int(sys.argv[3]) if len(sys.argv) > 3 else 4500)
    print(f"{'':12} {'lymphcl':>10} {'emcee':>10} {'SDs apart':>10} {'SD ratio':>10}")
    for k, name in enumerate(likelihood.names):
        apart = (ours.medians[k] - theirs.medians[k]) / theirs.sds[k]
        medians = f"{ours.medians[k]:10.5g} {theirs.medians[k]:10.5g}"
        print(f"{name:12} {medians} {apart:10.2f} {ours.sds[k] / theirs.sds[k]:10.2f}")
    for name, answer in (("lymphcl", ours), ("emcee", theirs)):
        each = 1000 * answer.seconds / answer.effective_draws
        draws = f"{answer.effective_draws:.0f} effective draws"
        print(f"{name}: {draws} in {answer.seconds:.1f} s, or {each:.0f} ms each")


if __name__ == "__main__":
    main()
