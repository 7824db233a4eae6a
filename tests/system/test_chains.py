"""Chains, cannulas and diseased valves, against the paper."""

import numpy as np
import pandas as pd
import pytest
from harness import CHAIN, DATA, PAPER, either_scheme, run, statuses, table


@pytest.mark.parametrize(("scheme", "work"), [("slic", 0.1), ("implicit", 0.12)])
def test_valve_table(scheme, work):
    """Converged, the stroke work at right regurgitation 0.8 is 10.7 % above the printed one."""
    paper = pd.read_csv(DATA / "paper-valves.csv")
    result = run(PAPER / "valve-table.yaml", "--scheme", scheme)
    assert [label.decode() for label in result["label"]] == list(paper["case"])
    tolerances = dict.fromkeys(["frequency", "ef", "sv", "fpf", "cpf", "esd", "edd"], 0.015) | {
        "esp": 0.1,
        "edp": 0.1,
    }
    tolerances["sw"] = np.where(paper["case"] == "left regurgitation 0.8", 0.3, work)
    for index, tolerance in tolerances.items():
        error = np.abs(result[index][:, 1] / paper[index] - 1)
        assert (error <= tolerance).all(), (index, error)


@either_scheme
def test_stenosis_at_a_high_frequency(scheme):
    parameters = {"p_out": 6, "f_min": 24, "f_Ca": 24}
    result = run(
        {"vessel": CHAIN, "parameters": parameters, "design": table(**{"M_st.1": [1, 0.1, 0.025]})},
        "--scheme",
        scheme,
    )
    np.testing.assert_allclose(result["cpf"][:, 1], [68.8, 32.5, 4.07], rtol=0.015)
    np.testing.assert_allclose(result["cpf"][:, 1], [67.4, 33.0, 4.1], rtol=0.03)


@either_scheme
def test_highest_pressure(scheme):
    assert run({"parameters": {"p_out": 13}}, "--scheme", scheme)["esp"][0, 0] == pytest.approx(
        11.4, rel=0.015
    )


@either_scheme
def test_flow_under_a_favourable_gradient(scheme):
    result = run(
        {
            "vessel": CHAIN,
            "parameters": {"p_in": 3.5, "p_out": 1},
            "run": {"t_end": 150, "scheme": scheme},
        }
    )
    assert result["q_mean"][0, 1] / 60 == pytest.approx(48, rel=0.03)


@either_scheme
def test_unequal_radii_stay_at_rest(scheme):
    parameters = {"p_out": 3, "r0.0": 30, "r0.2": 80, "E_min.1": 50000, "xi_start": 1}
    ensemble = {"vessel": CHAIN | {"contraction": False}, "parameters": parameters}
    result = run(
        ensemble
        | {
            "run": {"t_end": 2, "skip_rest": False, "scheme": scheme},
            "output": {"traces": {"fields": True}},
        }
    )
    assert np.abs(result["traces/velocity_field"]).max() < 1e-3
    np.testing.assert_allclose(result["traces/pressure_field"], 3, atol=1e-4)


@either_scheme
def test_a_drifting_chain_is_not_called_periodic(scheme):
    ensemble = {"vessel": CHAIN, "parameters": {"p_out": 6}, "run": {"t_end": 30, "scheme": scheme}}
    assert statuses(run(ensemble)) == ["completed"]
    assert statuses(run(ensemble, "--set", "stop=periodic")) == ["not_periodic"]
