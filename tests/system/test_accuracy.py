"""One lymphangion: the expected values, the numerical traps and the statuses."""

import numpy as np
import pytest
from harness import INDEXES, assert_matches_reference, assert_same_bits, run, statuses, table

SAMPLE = {
    "lhs": {
        "samples": 40,
        "vary": {
            "p_in": {"uniform": [2, 6]},
            "p_out": {"uniform": [2, 8]},
            "r0": {"relative": 0.3},
        },
    }
}


@pytest.mark.parametrize("precision", ["fp32", "fp64"])
@pytest.mark.parametrize("name", ["pressures", "scattered", "hard"])
def test_expected_values(name, precision):
    """The hard set holds two traps: a pacemaker at 1e-505, and vessels where friction sets the step."""
    result = assert_matches_reference(name, "--precision", precision)
    assert result["volume_error"].max() < (1e-6 if precision == "fp32" else 1e-13)


def test_fp32_sums_do_not_drift():
    ensemble = {
        "design": table(p_in=[3, 0], p_out=[4, 9]),
        "run": {"stop": "time", "t_end": 100, "skip_rest": False},
    }
    single, double = run(ensemble), run(ensemble, "--precision", "fp64")
    for index in ("frequency", "sv", "p_mean"):
        np.testing.assert_allclose(single[index], double[index], rtol=5e-5, atol=1e-6)
    assert np.abs(single["cell_updates"] / double["cell_updates"] - 1).max() < 1e-4


def test_tube_n_of_minus_one_lies_between_its_neighbours():
    result = run({"design": table(tube_n=[-0.99, -1, -1.01], tube_m=[0.5] * 3, tube_z=[19] * 3)})
    assert statuses(result) == ["periodic"] * 3
    assert result["sv"][1] == pytest.approx(result["sv"][[0, 2]].mean(), rel=1e-4)


def test_suction_is_flagged_and_disturbs_nobody():
    mixed = run({"design": table(p_in=[3, 3, 3], p_out=[4, -2, 6])})
    sound = run({"design": table(p_in=[3, 3], p_out=[4, 6])})
    assert statuses(mixed) == ["periodic", "failed", "periodic"]
    assert mixed["failure_cause"][1] in (1, 2) and mixed["end_time"][1] < 0.01
    assert (mixed["failure_lymphangion"][1], mixed["failure_cell"][1]) == (0, 19)
    for index in INDEXES:
        assert np.isnan(mixed[index][1, 0])
        np.testing.assert_array_equal(mixed[index][[0, 2]], sound[index])


@pytest.mark.parametrize(
    ("settings", "status", "cycles"),
    [
        ({}, "periodic", 2),
        ({"stop": "time", "t_end": 26}, "completed", 3),
        ({"t_end": 26, "periodic_tolerance": 1e-8}, "not_periodic", 3),
        ({"t_end": 10}, "transient", 1),
        ({"t_end": 5}, "no_cycle", 0),
    ],
)
def test_statuses(settings, status, cycles):
    result = run({"run": settings, "output": {"traces": {"every": "1 ms", "cycles": True}}})
    assert statuses(result) == [status] and result["cycles"][0, 0] == cycles
    each = result["traces/cycle_frequency"][0, :, 0]
    if cycles == 0:
        assert np.isnan(result["frequency"]) and np.isnan(result["u_peak"])
        assert result["p_mean"][0, 0] == pytest.approx(result["traces/pressure"].mean(), rel=1e-3)
    else:
        assert result["frequency"][0, 0] == pytest.approx(
            1 / (1 / each[min(1, cycles - 1) :]).mean(), rel=1e-6
        )


def test_a_step_below_the_minimum_is_flagged():
    result = run({"run": {"min_step": "100 us"}}, status=3)
    assert statuses(result) == ["failed"] and result["failure_cause"][0] == 4


def test_no_flow_has_no_cpfi():
    result = run({"design": table(p_out=[4, 13])})
    assert result["cpfi"][0, 0] == pytest.approx(24.678 / 23.77, rel=0.005) and np.isnan(
        result["cpfi"][1, 0]
    )


def test_order_and_batch_size_change_no_bit():
    """Each member keeps its own step, whatever shares its vector."""
    settings = {"t_end": 9}
    whole = run({"design": SAMPLE, "run": settings})
    assert_same_bits(run({"design": SAMPLE, "run": settings}, "--batch", "13"), whole)
    order = np.random.default_rng(1).permutation(40)
    columns = {name: whole[name][order] for name in ("p_in", "p_out", "r0")}
    shuffled = run({"design": table(**columns), "run": settings})
    for name in [*INDEXES, "cell_updates", "status"]:
        np.testing.assert_array_equal(shuffled[name], whole[name][order])


def test_a_shift_of_all_pressures_shifts_only_the_pressure_indexes():
    random = np.random.default_rng(2)
    inlet, outlet, shift = (
        random.uniform(2, 6, 16),
        random.uniform(3, 8, 16),
        random.uniform(-40, 100, 16),
    )
    plain = run({"design": table(p_in=inlet, p_out=outlet)})
    shifted = run({"design": table(p_in=inlet + shift, p_out=outlet + shift, p_e=shift)})
    for index in INDEXES:
        moved = shift if index in ("esp", "edp", "p_mean") else 0
        np.testing.assert_allclose(shifted[index][:, 0] - moved, plain[index][:, 0], rtol=1e-5)


def test_units_change_no_bit():
    spelt = {
        "p_in": "30 mmH2O",
        "r0": "0.0477 mm",
        "E_max": "135 kPa",
        "mu": "0.001 Pa s",
        "f_min": "0.05 Hz",
        "tau_NO": "0.6 Pa",
    }
    assert_same_bits(run({"parameters": spelt, "run": {"t_end": "10 min"}}), run({}))


def test_traces_change_no_index():
    plain = run({"design": SAMPLE, "run": {"t_end": 30}})
    traces = {"every": "3 ms", "members": [1, 17], "fields": True, "cycles": True}
    traced = run({"design": SAMPLE, "run": {"t_end": 30}, "output": {"traces": traces}})
    assert_same_bits({name: traced[name] for name in plain}, plain)
    assert traced["traces/diameter"][0].min() == pytest.approx(plain["esd"][1, 0], rel=0.03)


def test_rounding_does_not_open_a_shut_valve():
    """These never eject, and rest with no pressure across the inlet. Any leak there would grow."""
    design = table(p_in=np.arange(1, 17) / 10, p_out=[9] * 16)
    result = run({"design": design, "run": {"stop": "time", "t_end": 160, "skip_rest": False}})
    assert statuses(result) == ["completed"] * 16 and result["amp"].max() < 1e-4


def test_long_steps_do_not_hide_the_repeat():
    """At low pressure, one step releases more of the stimulus than `periodic_tolerance`."""
    result = run({"design": table(p_in=[1.3, 1.4, 1.5, 1.8, 2.1], p_out=[0.7, 2.5, 1.2, 1.1, 7.4])})
    assert statuses(result) == ["periodic"] * 5 and result["cycles"].max() <= 3


def test_periodic_waits_for_a_valve_that_settles_slowly():
    """These barely eject, and their valves take several beats longer to settle than their walls."""
    design = table(p_in=[1.78, 0.96, 0.46, 1.2], p_out=[6.62, 3.2, 0.67, 4.3])
    stopped = run({"design": design})
    traces = {"every": 100, "cycles": True}
    settled = run(
        {"design": design, "run": {"stop": "time", "t_end": 400}, "output": {"traces": traces}}
    )
    assert statuses(stopped) == ["periodic"] * 4
    for index, floor in ("sw", 0.01), ("u_peak", 0.01), ("amp", 0.01):
        np.testing.assert_allclose(
            stopped[index], settled[f"traces/cycle_{index}"][:, 14], atol=floor
        )
