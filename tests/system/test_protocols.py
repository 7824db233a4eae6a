"""The paper's test cases 2 to 4, and pressures that vary."""

from pathlib import Path

import numpy as np
import pytest
from harness import (
    INDEXES,
    OVER_TIME,
    PAPER,
    assert_same_bits,
    either_scheme,
    load,
    lymphcl,
    run,
    statuses,
    write,
)


def frequencies(result, lymphangion, start, end):
    onsets = result["traces/cycle_start"][0, :, lymphangion]
    return result["traces/cycle_frequency"][0, (onsets >= start) & (onsets < end), lymphangion]


@either_scheme
def test_case_2(scheme):
    result = run(PAPER / "test-case-2.yaml", "--scheme", scheme)
    assert statuses(result) == ["completed"]
    low, middle, high, after = (
        frequencies(result, 2, *span).mean()
        for span in [(5, 50), (80, 100), (180, 205), (220, 270)]
    )
    assert 2 * low < middle < high and after == pytest.approx(low, rel=0.05)
    assert frequencies(result, 1, 180, 205).mean() == pytest.approx(low, rel=0.1)
    time, outflow = result["traces/time"], result["traces/valve_flow"][0, :, 2]
    last = time[(outflow > 1) & (time < 209)].max()
    assert 10.3 < 3 + (last - 60) / 12 < 11.5


def stimulus_rate(area, shear):
    """The paper's dI/dt, at its default parameters."""
    trigger = 0.5 + np.sqrt(3 / 100)
    slowest, fastest = trigger / (60 / 3 - 2), trigger / (60 / 20 - 2)
    inhibition = 1 - 0.8 * (2 / (1 + np.exp(-(np.abs(shear / 6) ** 1.2))) - 1)
    return (slowest + (fastest - slowest) * (area / 7.75) ** 10) * inhibition


@either_scheme
def test_case_3(scheme):
    """By the frequency formula, a beat comes when the stimulus has grown for one period less
    t_excited. It must pass a2, where rest turns unstable. At a steady rate it need not pass 2 a2,
    by when the spiral has grown back as much as it decayed."""
    result = run(
        PAPER / "test-case-3.yaml", "--scheme", scheme, "--set", "output.traces.fields=true"
    )
    time = result["traces/time"]
    favourable, whole_cycles = (time > 75) & (time < 134), 0
    for lymphangion in range(3):
        area = result["traces/volume"][0, :, lymphangion] / (np.pi * 47.7**2 * 1.5e-3)
        rate = stimulus_rate(area, result["traces/wss_field"][0, :, lymphangion].mean(axis=1))
        growth = np.gradient(result["traces/I"][0, :, lymphangion], time)
        assert np.median((growth / rate)[favourable]) == pytest.approx(1, rel=0.01)
        onsets = result["traces/cycle_start"][0, :, lymphangion]
        periods = 60 / result["traces/cycle_frequency"][0, :, lymphangion]
        steady_rate = np.median(rate[favourable])
        within = (onsets > 75) & (onsets + periods < 134)
        whole_cycles += within.sum()
        assert (periods[within] > 2 + 0.5 / steady_rate).all()
        assert (periods[within] < 2 + 1 / steady_rate).all()
        assert periods[1] < 2 + 0.5 / steady_rate or periods[1] < periods[within].min()
    assert whole_cycles >= 3
    between_beats = np.median(result["traces/valve_flow"][0, 8000:13000, 2]) / 60
    assert between_beats == pytest.approx(50, rel=0.1)


@either_scheme
def test_ten_lymphangions_conserve_volume(scheme):
    result = run(
        PAPER / "test-case-4.yaml",
        "--scheme",
        scheme,
        "--set",
        "t_end=12",
        "--set",
        "output.traces.every=0.2 ms",
    )
    assert result["volume_error"][0] < 1e-6 and (result["cycles"] >= 1).all()
    flow = result["traces/valve_flow"][0].astype(float) / 3.6
    entered = np.cumsum(flow[:, 0] - flow[:, -1]) * 2e-4
    held = result["traces/volume"][0].astype(float).sum(axis=1)
    assert np.ptp(held) > 100 and np.abs(held - held[0] - entered).max() < 0.5


@either_scheme
def test_a_file_equals_points_and_squeezing_pumps(scheme):
    points = [[0, 0], [1, 0], [1.5, 2.5], [2, 2.5], [2, 0]]
    Path("p.csv").write_text(
        "time (ms);p_e\n" + "".join(f"{t * 1000:g};{p}\n".replace(".", ",") for t, p in points)
    )
    ensemble = {
        "vessel": {"contraction": False},
        "run": {"t_end": 4, "scheme": scheme},
        "output": {"traces": {"every": 0.1}},
    }
    result = run(ensemble | {"parameters": {"p_e": {"points": points}}})
    assert_same_bits(run(ensemble | {"parameters": {"p_e": {"file": "p.csv"}}}), result)
    assert (
        result["traces/pressure"][0, 19, 0] == pytest.approx(4, abs=0.02)
        and result["q_mean"][0, 0] > 10
    )


@either_scheme
def test_the_flow_through_a_series_agrees(scheme):
    """Over the ramp the four beat at very different rates, but what enters must leave."""
    ramp = {"points": [[0, 3], [20, 3], [260, 33]]}
    ensemble = {"vessel": {"lymphangions": 4}, "parameters": {"p_out": ramp}}
    result = run(
        ensemble | {"output": {"traces": {"every": 260, "cycles": True}}}, "--scheme", scheme
    )
    assert ((result["q_mean"] > 24) & (result["q_mean"] < 26)).all()
    periods = 60 / result["traces/cycle_frequency"][0, 1:]
    for index in INDEXES:
        each = result[f"traces/cycle_{index}"][0, 1:]
        weights = np.nan_to_num(periods if index in OVER_TIME else periods > 0)
        weights = np.where(np.isnan(periods), 0, weights)
        mean = np.average(np.where(weights > 0, each, 0), axis=0, weights=weights)
        np.testing.assert_allclose(result[index][0], mean, rtol=1e-5, err_msg=index)


def test_a_protocol_runs_to_its_end():
    protocol = {"points": [[0, 1], ["2 min", 1], [121, 3], ["4 min", 3]]}
    path = write({"parameters": {"p_in": protocol}})
    assert lymphcl("run", path, "-o", "out.h5", "-q").stderr == ""
    assert load("out.h5")["end_time"] == pytest.approx(240)
    message = lymphcl("check", path, "--set", "t_end=2 min").stderr
    assert "before 2 of the 4 points of p_in, whose last is at 240 s" in message
    long = ["--set", "stop=periodic", "--set", "p_e={points: [[0, 0], [1000, 1]]}"]
    assert "t_end: 1600 s" in lymphcl("check", path, *long).stdout
    assert "t_end: 60 s" in lymphcl("check", path, "--set", "p_in={points: [[9, 2]]}").stdout


@pytest.mark.parametrize(("low", "high"), [(1, 2), (0.5, 3)])
@either_scheme
def test_a_step_at_a_cannula_ends_where_a_quick_rise_does(low, high, scheme):
    diameters = []
    for rise in (0, 0.05):
        pressure = {"points": [[0, low], [3, low], [3 + rise, high]]}
        ensemble = {
            "vessel": {"inlet": "cannula", "outlet": "cannula"},
            "parameters": {"p_in": pressure, "p_out": pressure},
        }
        result = run(
            ensemble | {"run": {"t_end": 4}, "output": {"traces": {"every": 1}}}, "--scheme", scheme
        )
        assert result["volume_error"][0] < 1e-6
        assert result["traces/pressure"][0, -1, 0] == pytest.approx(high, abs=0.01)
        diameters.append(result["traces/diameter"][0, -1, 0])
    assert diameters[0] == pytest.approx(diameters[1], rel=1e-3)


def test_lockstep_is_named_and_its_mend_works():
    ensemble = {"vessel": {"lymphangions": 4}, "parameters": {"p_out": 14}, "run": {"t_end": 100}}
    path = write(ensemble)
    assert "'I_start.1: 0.1'" in lymphcl("check", path).stderr
    # Below the bound that `check` can be sure of, only the result shows it.
    message = lymphcl("run", path, "-o", "same.h5", "-q", "--set", "p_out=11.55").stderr
    assert "stayed in lockstep" in message and "will stay" not in message
    assert "'I_start.1: 0.1'" in lymphcl("summary", "same.h5").stdout
    assert lymphcl("run", path, "-o", "out.h5", "-q", "--set", "I_start.1=0.1").stderr == ""
    assert load("out.h5")["q_mean"].min() > 5 and abs(load("same.h5")["q_mean"]).max() < 0.02
