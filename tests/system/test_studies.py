"""Sensitivity studies, against the paper and against SALib."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from harness import DATA, PAPER, execute, lymphcl, run, write
from SALib.analyze import morris, sobol
from scipy.stats import spearmanr

BOUNDS = {"r0": [35, 60], "E_max": [1e5, 1.7e5], "p_out": [3.5, 6]}
PROBLEM = {"num_vars": 3, "names": list(BOUNDS), "bounds": list(BOUNDS.values())}
VARY = {name: {"uniform": bounds} for name, bounds in BOUNDS.items()}
SHORT = {"t_end": 9}


def measure(result, name, index):
    return result[f"sensitivity/{name}"][
        ..., list(result["sensitivity/index"]).index(index.encode())
    ]


def test_sobol_agrees_with_salib():
    result = run({"design": {"sobol": {"samples": 32, "vary": VARY}}, "run": SHORT}, output="s.h5")
    theirs = sobol.analyze(
        PROBLEM, result["sv"][:, 0], calc_second_order=False, num_resamples=1000, seed=1
    )
    for name in ("S1", "ST"):
        np.testing.assert_allclose(measure(result, name, "sv"), theirs[name], atol=1e-10)
        np.testing.assert_allclose(
            measure(result, name + "_conf", "sv"), theirs[name + "_conf"], rtol=0.2
        )
    summary = lymphcl("summary", "s.h5").stdout
    assert "sv            r0" in summary and "sample is too small" in summary


def test_morris_agrees_with_salib():
    result = run({"design": {"morris": {"samples": 8, "vary": VARY}}, "run": SHORT})
    inputs = np.column_stack([result[name] for name in BOUNDS])
    theirs = morris.analyze(PROBLEM, inputs, result["sv"][:, 0], num_levels=4)
    for name in ("mu", "mu_star", "sigma"):
        np.testing.assert_allclose(measure(result, name, "sv"), theirs[name], rtol=1e-9)


def test_round_trip_through_the_salib_command():
    salib = Path(sys.executable).with_name("salib")
    Path("p.txt").write_text(
        "".join(f"{name} {low} {high}\n" for name, (low, high) in BOUNDS.items())
    )
    execute(
        salib,
        "sample",
        "sobol",
        "-p",
        "p.txt",
        "-o",
        "x.txt",
        "-n",
        8,
        "--max-order",
        1,
        "--seed",
        1,
    )
    result = run(
        {"design": {"table": {"file": "x.txt", "parameters": "p.txt"}}, "run": SHORT}, output="s.h5"
    )
    np.testing.assert_array_equal(result["E_max"], np.loadtxt("x.txt")[:, 1])
    Path("y.txt").write_text(
        lymphcl("export", "s.h5", "--format", "salib", "--columns", "ef,sv").stdout
    )
    np.testing.assert_array_equal(np.loadtxt("y.txt")[:, 1], result["sv"][:, 0])
    printed = execute(
        salib, "analyze", "sobol", "-p", "p.txt", "-Y", "y.txt", "-c", 1, "--max-order", 1
    ).stdout
    total = sobol.analyze(PROBLEM, result["sv"][:, 0], calc_second_order=False)["ST"][0]
    assert f"{total:.6f}" in printed
    assert measure(result, "spearman", "sv")[0] == pytest.approx(
        spearmanr(result["r0"], result["sv"][:, 0])[0]
    )


def test_members_without_values_are_counted_and_constants_undefined():
    vary = {"E_min": {"uniform": [3e4, 1.5e5]}, "r0": {"relative": 0.1}}
    ensemble = {
        "design": {"sobol": {"samples": 16, "vary": vary}},
        "parameters": {"p_in": 0, "p_out": 0},
        "run": {"t_end": 1},
    }
    result = run(ensemble, output="s.h5")
    complete = (result["status"].reshape(16, 4) != 5).all(axis=1).sum()
    assert 0 < complete < 16 and (measure(result, "samples_used", "p_mean") == complete).all()
    summary = lymphcl("summary", "s.h5").stdout
    assert "p_mean        undefined (it does not vary)" in summary
    assert "failed by contradictory_parameters" in summary and "a sample is left out" in summary


@pytest.mark.parametrize("gradient", ["adverse", "favourable"])
def test_the_papers_studies_in_small(gradient):
    top_row = pd.read_csv(DATA / "paper-sensitivity-means.csv").query("study == @gradient")
    effects = pd.read_csv(DATA / "paper-sensitivity-effects.csv").query("study == @gradient")
    names = list(effects["parameter"].unique())
    few = ["--set", "design.local.samples=48", "--set", f"design.local.vary=[{', '.join(names)}]"]
    result = run(PAPER / f"sensitivity-{gradient}.yaml", *few, "--set", "t_end=130")
    for _, index, mean, sd in top_row.itertuples(index=False):
        assert abs(measure(result, "base_mean", index) - mean) <= max(sd, 0.01), index
    assert measure(result, "mean", "sv")[names.index("r0")] == pytest.approx(200, abs=2)
    # The printed sizes are scaled by column, so only signs and ranks can be compared.
    for index, printed in effects.groupby("index"):
        paper = printed.set_index("parameter")["mean"]
        ours = pd.Series(measure(result, "mean", index), names)
        assert (np.sign(ours[paper.index]) == np.sign(paper)).all(), (index, ours)
        assert ours.abs().idxmax() in paper.abs().nlargest(2).index, (index, ours)


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " "])
def test_salib_samples_with_any_delimiter(delimiter):
    Path("p.txt").write_text("r0,35,60\nE_max,1e5,1.7e5\n")
    np.savetxt("x.txt", [[40.5, 1.1e5], [50, 1.2e5]], delimiter=delimiter, fmt="%.8e")
    path = write({"design": {"table": {"file": "x.txt", "parameters": "p.txt"}}})
    assert "40.5,110000\n      50,120000\n" in lymphcl("check", path, "--resolved").stdout
