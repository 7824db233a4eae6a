"""skip_rest against the step-by-step run. GRID_LINES=91 takes the whole of the paper's grid."""

import os

import numpy as np
import pandas as pd
from harness import DATA, errors, run, table

INDEXES = list(pd.read_csv(DATA / "pressures-expected.csv"))


def compare(ensemble):
    quick, slow = run(ensemble), run(ensemble, "--set", "skip_rest=false")
    worst = np.zeros(quick["frequency"].shape)
    for index in INDEXES:
        np.testing.assert_array_equal(np.isnan(quick[index]), np.isnan(slow[index]))
        worst = np.fmax(worst, errors(quick[index], slow[index], index))
    return worst, slow["cell_updates"] / quick["cell_updates"]


def test_pressure_grid():
    axis = {"from": 0, "to": 9, "count": int(os.environ.get("GRID_LINES", "7"))}
    worst, saving = compare(
        {"design": {"grid": {"p_in": axis, "p_out": axis}}, "run": {"t_end": 160}}
    )
    print(f"within 0.5 %: {(worst < 0.005).mean():.4f}; worst {worst.max():.2g}")
    assert (worst < 0.005).mean() >= 0.99
    assert saving.max() > 4


def test_slow_filling_is_not_taken_for_rest():
    design = table(**{"M_st.0": [0.05, 0.025, 0.01, 0.005, 0.003]})
    worst, _ = compare({"design": design, "run": {"stop": "time", "t_end": 60}})
    assert worst.max() < 0.005


def test_a_nap_ends_for_a_change_in_pressure():
    inlet = {"points": [[12, 1], [12, 1.5], [18, 1.5], [19, 3]]}
    ensemble = {
        "parameters": {"p_in": inlet, "p_out": 2},
        "run": {"t_end": 24},
        "output": {"traces": {"every": 0.02}},
    }
    quick, slow = run(ensemble), run(ensemble, "--set", "skip_rest=false")
    assert quick["cell_updates"] < 0.8 * slow["cell_updates"]
    np.testing.assert_allclose(quick["traces/diameter"], slow["traces/diameter"], rtol=0.005)
    assert quick["traces/pressure"][0, 850, 0] > 1.49
