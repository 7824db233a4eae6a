"""The paper's test cases 2 to 4, and pressures that vary."""

from pathlib import Path

import numpy as np
import pytest
from harness import PAPER, assert_same_bits, run, statuses


def frequencies(result, lymphangion, start, end):
    onsets = result["traces/cycle_start"][0, :, lymphangion]
    return result["traces/cycle_frequency"][0, (onsets >= start) & (onsets < end), lymphangion]


def test_case_2():
    result = run(PAPER / "test-case-2.yaml")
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


def test_case_3():
    result = run(PAPER / "test-case-3.yaml")
    for lymphangion in range(3):
        before = frequencies(result, lymphangion, 1, 14).min()
        assert frequencies(result, lymphangion, 55, 134).min() < 0.75 * before
    between_beats = np.median(result["traces/valve_flow"][0, 8000:13000, 2]) / 60
    assert between_beats == pytest.approx(50, rel=0.1)


def test_ten_lymphangions_conserve_volume():
    result = run(
        PAPER / "test-case-4.yaml", "--set", "t_end=12", "--set", "output.traces.every=0.2 ms"
    )
    assert result["volume_error"][0] < 1e-6 and (result["cycles"] >= 1).all()
    flow = result["traces/valve_flow"][0].astype(float) / 3.6
    entered = np.cumsum(flow[:, 0] - flow[:, -1]) * 2e-4
    held = result["traces/volume"][0].astype(float).sum(axis=1)
    assert np.ptp(held) > 100 and np.abs(held - held[0] - entered).max() < 0.5


def test_a_file_equals_points_and_squeezing_pumps():
    points = [[0, 0], [1, 0], [1.5, 2.5], [2, 2.5], [2, 0]]
    Path("p.csv").write_text(
        "time (ms);p_e\n" + "".join(f"{t * 1000:g};{p}\n".replace(".", ",") for t, p in points)
    )
    ensemble = {
        "vessel": {"contraction": False},
        "run": {"t_end": 4},
        "output": {"traces": {"every": 0.1}},
    }
    result = run(ensemble | {"parameters": {"p_e": {"points": points}}})
    assert_same_bits(run(ensemble | {"parameters": {"p_e": {"file": "p.csv"}}}), result)
    assert (
        result["traces/pressure"][0, 19, 0] == pytest.approx(4, abs=0.02)
        and result["q_mean"][0, 0] > 10
    )
