"""Whether a fit's uncertainty is honest."""

import re
import sys

import numpy as np
import pandas as pd
import pytest
from fitting import (
    CANNULAS,
    NOISE,
    PRIORS,
    TRUTH,
    assert_covers,
    attribute,
    draws,
    fit,
    problem,
    simulate,
    steps,
)
from harness import BUILD, ROOT, execute, load, lymphcl, run, write
from scipy import integrate, stats


def test_nine_intervals_in_ten_hold_the_truth():
    """Of 180 such intervals, fewer than 80 % or more than 97 % do so once in a thousand times."""
    chance = np.random.default_rng(1)
    vessels = pd.DataFrame({name: chance.uniform(*ends, 60) for name, ends in PRIORS.items()})
    ranks = []
    for seed, exact in enumerate(simulate(vessels)):
        noisy = {name: chance.normal(exact[name], sd) for name, sd in NOISE.items()}
        # Noise can put the ESD of a slight beat above its EDD, which no recording would give.
        noisy["esd"][noisy["esd"] > noisy["edd"]] = np.nan
        fit(problem(exact.assign(**noisy), seed=seed), "--strict")
        found = draws()
        ranks += [(found[f"posterior/{k}"] < vessels[k][seed]).mean() for k in PRIORS]
    inside = np.mean(np.abs(np.array(ranks) - 0.5) < 0.45)
    print(f"{inside:.3f} inside")
    assert 0.8 <= inside <= 0.97
    assert stats.kstest(ranks, "uniform").pvalue > 0.001


def test_emcee_finds_the_same_medians():
    script = ROOT / "scripts" / "fit_against_emcee.py"
    path = write(problem(particles=None, effective_draws=None))
    said = execute(sys.executable, script, BUILD, path, 900).stdout
    for name in PRIORS:
        apart, ratio = map(float, re.search(rf"{name} .* (\S+) +(\S+)\n", said).groups())
        assert abs(apart) < 1 / 3 and 0.85 < ratio < 1.15


@pytest.mark.parametrize(
    ("prior", "law"),
    [
        ({"uniform": [20, 80]}, stats.uniform(20, 60)),
        ({"log_uniform": [20, 80]}, stats.loguniform(20, 80)),
        ({"normal": [40, 5]}, stats.norm(40, 5)),
        ({"log_normal": [40, 1.2]}, stats.lognorm(np.log(1.2), scale=40)),
    ],
)
def test_each_prior_against_quadrature(prior, law):
    """With no pressure across it, a passive vessel's diameter is 2 r0."""
    data = pd.DataFrame({"pressure": [0], "passive": [100]})
    fit(problem(data, vary={"r0": prior}, noise={"passive": 20}, particles=1024))
    r0 = np.linspace(5, 120, 20001)
    density = law.pdf(r0) * stats.norm(2 * r0, 20).pdf(100)
    evidence = integrate.trapezoid(density, r0)
    found = load("fit.h5")
    error = found["summary/sd"][0] / np.sqrt(found["summary/ess"][0])
    assert (
        abs(found["summary/mean"][0] - integrate.trapezoid(r0 * density, r0) / evidence) < 3 * error
    )
    assert abs(attribute("log_evidence") - np.log(evidence)) < 3 * attribute("log_evidence_error")
    assert stats.kstest(found["prior/r0"].ravel(), law.cdf).pvalue > 0.001


def test_estimated_noise_against_quadrature():
    diameters = np.array([97, 100, 104, 99])
    data = pd.DataFrame({"pressure": 0, "passive": diameters})
    fit(problem(data, vary={"r0": {"uniform": [40, 60]}}, noise=None, particles=1024))
    r0, sd = np.linspace(40, 60, 801), np.geomspace(0.05, 500, 801)[:, None]
    density = stats.invgamma(0.5, scale=0.5 * 0.5**2).pdf(sd**2) * 2 * sd / 20
    density = density * np.prod([stats.norm(2 * r0, sd).pdf(d) for d in diameters], axis=0)
    below = integrate.cumulative_trapezoid(integrate.trapezoid(density, r0), sd.ravel(), initial=0)
    assert abs(attribute("log_evidence") - np.log(below[-1])) < 3 * attribute("log_evidence_error")
    shares = np.interp(load("fit.h5")["posterior/noise_passive"], sd.ravel(), below / below[-1])
    assert stats.kstest(shares.ravel()[::4], "uniform").pvalue > 0.001


def test_noise_that_is_not_given_is_estimated():
    chance = np.random.default_rng(2)
    data = pd.concat([steps()] * 12)
    data = data.assign(**{name: chance.normal(data[name], sd) for name, sd in NOISE.items()})
    said = fit(problem(data, noise=None, particles=128), "--strict")
    assert_covers(TRUTH | {f"noise_{name}": sd for name, sd in NOISE.items()})
    assert "matches the 108 measurements" in said


def test_from_a_recording_to_the_highest_pressure():
    protocol = {"steps": {"values": [2, 1, 5], "hold": 90, "rise": 0.5}}
    rig = {"vessel": CANNULAS, "parameters": TRUTH | {"p_in": protocol, "p_out": protocol}}
    traces = run(rig | {"output": {"traces": {"every": 0.1}}})
    diameter = np.random.default_rng(3).normal(traces["traces/diameter"].ravel(), 1)
    columns = {
        "Time (s)": traces["traces/time"],
        "Diameter (um)": diameter,
        "Pressure (cmH2O)": traces["traces/p_in"].ravel(),
    }
    pd.DataFrame(columns).to_csv("recording.csv", index=False)
    truth = TRUTH | {"E_max": 135000}
    vary = {name: {"uniform": ends} for name, ends in (PRIORS | {"E_max": [8e4, 3e5]}).items()}
    said = lymphcl(
        "fit", write(problem("recording.csv", vary=vary, noise=None)), "-o", "fit.h5"
    ).stdout
    assert_covers(truth)
    assert "measured in a recording" in said and "own error is at most" in said
    blocked = {"parameters": {"p_in": 3, "p_out": 40}}
    wanted = run({"parameters": truth | blocked["parameters"]})["esp"].item()
    design = {"posterior": {"file": "fit.h5", "samples": 200}}
    highest = run(blocked | {"run": {"scheme": "implicit"}, "design": design})["esp"]
    assert highest.min() < wanted < highest.max() and highest.std() < 0.05 * wanted


def test_a_solver_that_is_coarser_than_the_noise_is_reported():
    ensemble = problem(
        noise=NOISE | {"frequency": 0.002}, vary={"f_min": {"uniform": [3.9, 4.1]}}, particles=32
    )
    ensemble |= {"parameters": {"r0": 52, "E_min": 30000}, "run": {"tolerance": 0.03}}
    assert "own error in frequency" in lymphcl("fit", write(ensemble), "-q").stderr
