"""`periodic` against the long run. MEMBERS sets the size of each sample; -s shows the figures."""

import os

import numpy as np
import pytest
from harness import FLOORS, INDEXES, OVER_TIME, run, statuses, table

# Inlet pressures at which the default pacemaker's frequency steps.
STEPS = [3.045, 3.15, 3.285, 3.465, 3.703, 4.04, 4.53, 5.297, 6.598]
DEFAULTS = {"r0": 47.7, "a1": 100, "a2": 0.5, "a3": 25, "b1": 3, "c1": 110, "c2": 3, "R_I": 0.1}
DEFAULTS |= {"k_rel": 10, "n_Ca": 10, "A_Ca_ratio": 7.75, "k_NO": 0.5, "tau_NO": 6, "n_NO": 1.2}
DEFAULTS |= {"K_vo": 10, "K_vc": 10, "L_eff": 0.1, "rho": 998, "mu": 1, "gamma": 2}
DEFAULTS |= {"E_max": 135000, "E_min": 35000}


def sample(name, count):
    """Members, and a time that gives them some twenty cycles or more."""
    uniform = np.random.default_rng(11).uniform
    if name == "grid":
        return {"p_in": uniform(0, 9, count), "p_out": uniform(0, 9, count)}, 500
    if name == "little afterload":
        inlet = uniform(1, 9, count)
        return {"p_in": inlet, "p_out": inlet + uniform(-0.2, 0.6, count)}, 300
    if name == "phase steps":
        inlet = np.resize(STEPS, count) + uniform(-0.003, 0.003, count)
        return {"p_in": inlet, "p_out": inlet + uniform(0, 4, count)}, 300
    scattered = {key: value * uniform(0.7, 1.3, count) for key, value in DEFAULTS.items()}
    return scattered | {"p_in": uniform(1, 8, count), "p_out": uniform(1, 8, count)}, 400


def late_means(design, t_end):
    """Over the second half of each member's cycles."""
    traces = {"every": t_end, "cycles": True}
    result = run(
        {"design": design, "run": {"stop": "time", "t_end": t_end}, "output": {"traces": traces}}
    )
    period = 60 / result["traces/cycle_frequency"][:, :, 0]
    cycle, count = np.arange(period.shape[1]), result["cycles"]
    late = (cycle >= count // 2) & (cycle < count)
    means = {}
    for index in INDEXES:
        weights = np.where(late, period if index in OVER_TIME else 1, 0)
        values = np.where(late, result[f"traces/cycle_{index}"][:, :, 0], 0)
        means[index] = np.average(values, axis=1, weights=weights)
    return means


def worst_errors(result, means):
    floors = FLOORS | {"amp": 0.01, "u_peak": 0.01}
    # cpfi is cpf over q_mean, and as uncertain as the floor of q_mean makes it.
    floors["cpfi"] = means["cpfi"] * FLOORS["q_mean"] / np.maximum(np.abs(means["q_mean"]), 1e-30)
    beyond = [np.abs(result[i][:, 0] - means[i]) - floors.get(i, 0) for i in INDEXES]
    sizes = [np.maximum(np.abs(means[i]), 1e-30) for i in INDEXES]
    return np.nanmax(np.maximum(beyond, 0) / sizes, axis=0)


@pytest.mark.parametrize("name", ["grid", "little afterload", "phase steps", "22 parameters"])
def test_periodic_members_have_their_long_run_means(name):
    columns, t_end = sample(name, int(os.environ.get("MEMBERS", "32")))
    result = run({"design": table(**columns), "run": {"t_end": t_end}})
    periodic = np.array(statuses(result)) == "periodic"
    worst = worst_errors(result, late_means(table(**columns), t_end))[periodic]
    cycles = result["cycles"][periodic].mean()
    print(f"{name}: {periodic.sum()} periodic, after {cycles:.2f} cycles; worst {worst.max():.2%}")
    assert periodic.mean() > 0.8 and worst.max() < 0.003


def test_stroke_work_has_settled_where_it_is_small():
    design = table(p_in=[8.946, 8.972, 8.828, 8.7], p_out=[8.8, 8.795, 8.731, 8.59])
    result = run({"design": design})
    assert statuses(result) == ["periodic"] * 4
    np.testing.assert_allclose(result["sw"][:, 0], late_means(design, 40)["sw"], rtol=0.003)


def test_a_period_that_wanders_in_a_narrow_band_is_not_periodic():
    """Each of these creeps for some beats, and then jumps."""
    design = table(p_in=[6.5997] * 16 + [4.53256] * 16, p_out=np.linspace(7, 10.5, 32))
    result = run({"design": design, "run": {"t_end": 150}})
    periodic = np.array(statuses(result)) == "periodic"
    assert not periodic.all()
    assert (worst_errors(result, late_means(design, 150))[periodic] < 0.003).all()
