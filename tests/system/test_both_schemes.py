"""The two schemes share their physics and nothing of their method, so refined they must meet."""

import numpy as np
import pytest
from harness import CHAIN, IMPLICIT, INDEXES, errors, fault, lymphcl, run, table, write

RAMP = {"points": [[2, 5], [6, 9], [8, 9], [8.2, 6]]}
SQUEEZE = {"points": [[1, 0], [1.3, 2], [5, 2], [5.1, 0], [9, 0], [11, -1]]}
CASES = {
    "diseased valves": {
        "vessel": CHAIN,
        "parameters": {"p_in": 5, "p_out": 7},
        "design": table(**{"M_st.1": [1, 0.1, 1], "M_rg.2": [0, 0, 0.1]}),
        "run": {"t_end": 9},
    },
    "a ramp": {"vessel": CHAIN, "parameters": {"p_in": 5, "p_out": RAMP}, "run": {"t_end": 11}},
    "squeezing and thresholds": {
        "parameters": {"p_in": 5, "p_out": 7, "dp_open": 0.2, "dp_close": -0.1, "p_e": SQUEEZE},
        "run": {"t_end": 16},
    },
}


@pytest.mark.parametrize("case", CASES)
def test_against_slic_at_160_cells(case):
    quick, slic = run(CASES[case], *IMPLICIT), run(CASES[case], "--set", "cells=160")
    assert (quick["cycles"] == slic["cycles"]).all() and quick["cycles"].min() >= 2
    assert quick["volume_error"].max() < 1e-6
    for index in INDEXES:
        assert not (errors(quick[index], slic[index], index) > 0.01).any(), index
        assert (np.isnan(quick[index]) == np.isnan(slic[index])).all(), index


def test_a_start_under_suction_ends_where_a_gentle_fall_does():
    """SLIC only survives the fall."""
    fall = {"parameters": {"p_out": {"points": [[0, 3], [1, -2]]}}, "run": {"stop": "periodic"}}
    sudden = run({"parameters": {"p_out": -2}}, *IMPLICIT)
    assert sudden["q_mean"] == pytest.approx(run(fall, "--set", "cells=80")["q_mean"], rel=0.01)


def test_a_long_slic_run_says_what_the_implicit_scheme_would_save():
    path = write({"design": {"lhs": {"samples": 40, "vary": ["r0"]}}})
    flags = ["-o", "out.h5", "--force", "--no-verify", "--batch", 8]
    assert (
        "times quicker"
        in lymphcl("run", path, *flags, "--set", "t_end=1", env=fault("slow")).stderr
    )
    assert "times quicker" not in lymphcl("run", path, *flags, "--set", "t_end=1 ms").stderr
