"""The implicit scheme: its accuracy, its bits, its failures and the members that never repeat."""

import signal
from pathlib import Path

import numpy as np
import pytest
from harness import (
    IMPLICIT,
    INDEXES,
    LYMPHCL,
    PAPER,
    SNAPSHOTS,
    assert_converged,
    assert_same_bits,
    errors,
    execute,
    fault,
    load,
    lymphcl,
    mpirun,
    run,
    statuses,
    table,
    write,
)

PRESSURES = {"p_in": {"uniform": [1, 8]}, "p_out": {"uniform": [1, 9]}}
SAMPLE = {"lhs": {"samples": 40, "vary": PRESSURES}}
CYCLES = {"traces": {"every": 100, "cycles": True}}


@pytest.mark.parametrize("precision", ["fp32", "fp64"])
@pytest.mark.parametrize("name", ["pressures", "scattered", "hard"])
def test_converged_values(name, precision):
    result = assert_converged(name, "--precision", precision)
    assert result["volume_error"].max() < (1e-6 if precision == "fp32" else 1e-13)


def test_the_error_falls_with_the_tolerance():
    """A method of second order, with steps that go as the root of the tolerance."""
    ensemble = {"run": {"stop": "time", "t_end": 3}, "output": {"traces": {"every": "7 ms"}}}
    loose, usual, exact = (
        run(ensemble, *IMPLICIT, "--precision", "fp64", "--set", f"tolerance={tolerance}")
        for tolerance in (1e-3, 1e-5 * 4, 1e-6)
    )
    coarse, fine = (
        np.abs(r["traces/volume"] - exact["traces/volume"]).mean() for r in (loose, usual)
    )
    assert fine < coarse / 25 * 2
    assert 2.5 < usual["cell_updates"][0] / loose["cell_updates"][0] < 5 * 1.2


def test_traces_come_at_their_times_and_agree_with_slic():
    """Within a hundredth of the stroke, though a step is up to a hundred samples long."""
    ensemble = {"run": {"stop": "time", "t_end": 7}, "output": {"traces": {"every": "2 ms"}}}
    quick, slic = run(ensemble, *IMPLICIT), run(ensemble)
    np.testing.assert_array_equal(quick["traces/time"], slic["traces/time"])
    for name in ("diameter", "volume", "s", "youngs_modulus"):
        wanted = slic[f"traces/{name}"]
        assert np.abs(quick[f"traces/{name}"] - wanted).max() < 0.01 * np.ptp(wanted), name


def test_no_step_passes_over_a_corner():
    """A shut vessel at rest takes long steps, and its pressure is p_e plus a constant."""
    pulse = {"points": [[5, 0], [5.002, 0.5], [5.004, 0]]}
    ensemble = {
        "vessel": {"contraction": False},
        "parameters": {"p_out": 9, "dp_open": 2, "p_e": pulse},
        "run": {"t_end": 6},
        "output": {"traces": {"every": "1 ms"}},
    }
    result = run(ensemble, *IMPLICIT)
    wanted = 3 + np.interp(result["traces/time"], *np.transpose(pulse["points"]))
    np.testing.assert_allclose(result["traces/pressure"][0, :, 0], wanted, atol=1e-3)
    assert result["cell_updates"][0] / 8 < 500


@pytest.mark.parametrize("lead", [[], [[1, 0]]])
def test_a_jump_is_not_smeared_over_the_step_before_it(lead):
    ensemble = {
        "vessel": {"contraction": False},
        "parameters": {"p_out": 9, "p_e": {"points": [*lead, [5.005, 0], [5.005, 1]]}},
        "run": {"t_end": 6},
        "output": {"traces": True},
    }
    result = run(ensemble, *IMPLICIT)
    wanted = 3 + (result["traces/time"] > 5.005)
    np.testing.assert_allclose(result["traces/pressure"][0, :, 0], wanted, atol=1e-3)
    assert result["p_mean"][0, 0] == pytest.approx(3 + 0.995 / 6, abs=1e-3)


def test_a_quick_stream_stays_steady():
    """At half the speed of its waves, central differences alone would ring."""
    parameters = {"p_in": 2.2, "p_out": 0.3, "r0": 118, "mu": 0.57, "length": 1.06}
    ensemble = {
        "parameters": parameters,
        "run": {"t_end": 4},
        "output": {"traces": {"every": "1 ms"}},
    }
    quick = run(ensemble, *IMPLICIT, "--set", "cells=20", "--set", "tolerance=1e-4")
    flow = quick["traces/flow"][0, -100:, 0]
    assert np.ptp(flow) < 0.002 * flow.mean()
    assert quick["cell_updates"][0] / 20 < run(ensemble)["cell_updates"][0] / 20 / 10


def test_order_batch_size_and_traces_change_no_bit():
    whole = run({"design": SAMPLE}, *IMPLICIT)
    assert_same_bits(run({"design": SAMPLE}, *IMPLICIT, "--batch", "13"), whole)
    traces = {"every": "3 ms", "members": [1, 17], "fields": True, "cycles": True}
    traced = run({"design": SAMPLE, "output": {"traces": traces}}, *IMPLICIT)
    assert_same_bits({name: traced[name] for name in whole}, whole)
    order = np.random.default_rng(1).permutation(40)
    shuffled = run({"design": table(**{name: whole[name][order] for name in PRESSURES})}, *IMPLICIT)
    for name in [*INDEXES, "cell_updates", "status"]:
        np.testing.assert_array_equal(shuffled[name], whole[name][order])


LONG = {
    "design": {"lhs": {"samples": 64, "vary": PRESSURES}},
    "run": {"scheme": "implicit", "stop": "time", "t_end": 3000},
    "output": {"traces": {"every": 1, "members": [3], "cycles": True}},
}


def test_resuming_devices_and_ranks_change_no_bit():
    path, flags = write(LONG), ["-o", "out.h5", "--batch", 16, "--force", "--no-verify"]
    unbroken = run(path)
    killing = fault("kill", when={SNAPSHOTS: 0})
    lymphcl("run", path, *flags, "--checkpoint", 0.01, env=killing, status=-signal.SIGKILL)
    message = lymphcl("run", path, "-o", "out.h5", "--resume").stderr
    assert "resuming" in message and " 0 are under way" not in message
    assert_same_bits(load("out.h5"), unbroken)
    two = {"POCL_DEVICES": "pthread pthread", "OCL_ICD_VENDORS": "pocl.icd"}
    assert "using device 1" in lymphcl("run", path, *flags, "--device", "all", env=two).stderr
    assert_same_bits(load("out.h5"), unbroken)
    assert "using rank 1" in execute(*mpirun(2), LYMPHCL, "run", path, *flags[:-1]).stderr
    assert_same_bits(load("out.h5"), unbroken)


def test_a_member_that_cannot_go_on_is_flagged_and_disturbs_nobody():
    mixed = run({"design": table(p_out=[4, -2, 6], r0=[50, 400, 50])}, *IMPLICIT)
    sound = run({"design": table(p_out=[4, 6], r0=[50, 50])}, *IMPLICIT)
    assert statuses(mixed) == ["periodic", "failed", "periodic"]
    assert mixed["failure_cause"][1] == 2 and mixed["failure_lymphangion"][1] == 0
    for index in INDEXES:
        assert np.isnan(mixed[index][1, 0])
        np.testing.assert_array_equal(mixed[index][[0, 2]], sound[index])


def test_a_member_that_crawls_is_flagged():
    crawling = {
        "run": {"min_step": "1 ms", "tolerance": 1e-6},
        "parameters": {"p_in": 8, "p_out": 8},
    }
    result = run(crawling, *IMPLICIT, "--set", "stop=time", "--set", "t_end=300", status=3)
    assert statuses(result) == ["failed"] and result["failure_cause"][0] == 4


def test_the_riemann_problem_is_refused():
    message = lymphcl("run", PAPER / "riemann-40.yaml", *IMPLICIT, status=2).stderr
    assert "riemann-40.yaml:" in message and "damps waves" in message and "scheme: slic" in message


@pytest.mark.parametrize(
    ("p_in", "beats", "flags"),
    [(8.2104, 4, ["--set", "tolerance=5e-5"]), (8.2204, 3, []), (8.27, 2, [])],
)
def test_a_period_of_several_beats(p_in, beats, flags):
    """A slow release carries one beat's stimulus into the next. SLIC shows the same periods. That
    of four beats holds over only 0.005 cmH2O, and the usual tolerance's scatter may break it."""
    ensemble = {"parameters": {"p_in": p_in, "p_out": 9, "k_rel": 1.5}}
    result = run(ensemble, *IMPLICIT, *flags)
    assert statuses(result) == ["not_periodic"] and result["period_beats"][0] == beats
    assert result["standard_error"][0] == 0 and result["end_time"][0] < 300
    slic = run(ensemble | {"run": {"stop": "time", "t_end": 100}, "output": CYCLES})
    each = slic["traces/cycle_frequency"][0, :, 0]
    np.testing.assert_allclose(each[-beats:], each[-2 * beats : -beats], rtol=1e-3)
    assert np.ptp(each[-beats:]) > 0.5
    assert result["frequency"][0, 0] == pytest.approx(1 / (1 / each[-beats:]).mean(), rel=2e-3)


def test_means_settle_to_their_standard_error():
    """These lie on a step of the pacemaker. The long run's own error is a sixth as large."""
    design = table(p_in=[5.3] * 4, p_out=[6, 7, 8, 9])
    ended = run({"design": design}, *IMPLICIT)
    whole = run({"design": design, "run": {"mean_tolerance": 0, "t_end": 3000}}, *IMPLICIT)
    wanders = (np.array(statuses(ended)) == "not_periodic") & (whole["status"] == ended["status"])
    assert wanders.sum() >= 2
    assert (ended["end_time"][wanders] < 300).all() and (whole["end_time"][wanders] > 2999).all()
    assert (ended["standard_error"][wanders] <= 5e-3).all()
    for index in ("frequency", "sv", "q_mean"):
        assert (errors(ended[index], whole[index], index)[wanders] < 3 * 5e-3).all()


def test_a_setting_of_the_other_scheme_is_pointed_out():
    path = write({"run": {"tolerance": 1e-4, "cfl": 0.5}})
    assert "tolerance has no effect under the scheme slic" in lymphcl("check", path).stderr
    message = lymphcl("check", path, *IMPLICIT).stderr
    assert "cfl has no effect" in message and "tolerance" not in message
    Path("whole.yaml").write_text(lymphcl("check", write({}), "--resolved", *IMPLICIT).stdout)
    assert "cells: 8" in Path("whole.yaml").read_text()
    assert lymphcl("check", "whole.yaml").stderr == ""


def test_check_says_what_it_would_save():
    grid = PAPER / "pressure-grid.yaml"
    assert "times quicker" in lymphcl("check", grid).stdout
    assert "times quicker" not in lymphcl("check", grid, *IMPLICIT).stdout
    assert "times quicker" not in lymphcl("check", PAPER / "riemann-40.yaml").stdout
