"""Gap junctions, against pacemakers that SciPy integrates alone."""

import numpy as np
import pytest
from harness import INDEXES, assert_same_bits, either_scheme, run, statuses, table
from networks import Y, network, of_vessel
from scipy.integrate import solve_ivp

ALONE = {"k_NO": 0, "f_min": 9, "f_Ca": 9}
# From the first onset to the sixth, by an independent solver.
DELAYS = {0.15: 0.688, 0.3: 0.464, 1: 0.253}
SIX = {"lymphangions": 6}


def last_onsets(frequencies, pairs, g, seconds):
    count = len(frequencies)
    per_second = np.array(frequencies) / 60
    rates = (0.5 + np.sqrt(0.03)) * per_second / (1 - 2 * per_second)
    coupling = np.zeros((count, count))
    for pair in pairs:
        coupling[np.ix_(pair, pair)] += g * np.array([[-1, 1], [1, -1]])

    def change(_, state):
        v, w, stimulus = state.reshape(3, count)
        dv = 100 * (v * ((v - 0.5) * (1 - 25 * v) + stimulus) - w) + coupling @ v
        return np.concatenate([dv, 3 * v, np.where(v * v + w * w <= 0.01, rates, -10 * stimulus)])

    events = [lambda _, state, k=k: state[k] - 0.25 for k in range(count)]
    for event in events:
        event.direction = 1
    start, floors = np.repeat([0.1, 0, 0], count), np.repeat([1e-60, 1e-60, 1e-8], count)
    found = solve_ivp(
        change, (0, seconds), start, rtol=1e-6, atol=floors, events=events, first_step=1e-4
    )
    return np.array([times[-2] for times in found.t_events])


def last_delays(result, member):
    cycles = result["cycles"][member].min() - 1
    return result["traces/cycle_delay"][member, cycles]


@either_scheme
def test_six_follow_the_first_with_the_known_delays_in_either_direction(scheme):
    others = (0.08, 5) if scheme == "implicit" else (5,)
    strengths = [*DELAYS, *others]
    design = table(
        g_gap=[*strengths, 0.3],
        **{f"{f}.0": [11] * len(strengths) + [9] for f in ("f_min", "f_Ca")},
        **{f"{f}.5": [9] * len(strengths) + [11] for f in ("f_min", "f_Ca")},
    )
    output = {"traces": {"every": 10, "cycles": True}}
    settings = {"scheme": scheme, "t_end": 120}
    result = run(
        {"vessel": SIX, "parameters": ALONE, "design": design, "run": settings, "output": output}
    )
    row = [(k, k + 1) for k in range(5)]
    for member, g in enumerate(strengths):
        wanted = DELAYS.get(g) or np.ptp(last_onsets([11] + 5 * [9], row, g, 120))
        assert last_delays(result, member)[1:].sum() == pytest.approx(wanted, rel=0.03), g
    assert -last_delays(result, -1)[:0:-1] == pytest.approx(last_delays(result, 1)[1:], abs=1e-3)


@either_scheme
def test_a_contraction_crosses_a_junction_both_ways(scheme):
    values = ALONE | {"g_gap": 1, "f_min.left.0": 11, "f_Ca.left.0": 11}
    output = {"traces": {"every": 10, "cycles": True}}
    result = run(network(Y, scheme, parameters=values, output=output, run={"t_end": 40}))
    onsets = last_onsets([11] + 5 * [9], [(0, 1), (2, 3), (1, 4), (3, 4), (4, 5)], 1, 40)
    wanted = onsets[[1, 3, 4, 5]] - onsets[[0, 2, 1, 4]]
    assert wanted[1] < 0 and last_delays(result, 0)[[1, 3, 4, 5]] == pytest.approx(wanted, rel=0.03)
    assert np.isnan(of_vessel(result, "delay", "right")[0, 0])


@either_scheme
def test_no_coupling_changes_no_bit(scheme):
    ensemble = {"vessel": SIX, "initial": {"stagger": 1}, "run": {"scheme": scheme, "t_end": 20}}
    plain = run(ensemble)
    assert_same_bits(run(ensemble | {"parameters": {"g_gap": 0}}), plain)
    mixed = run(ensemble | {"design": {"grid": {"g_gap": [0, 1]}}})
    for index in [*INDEXES, "delay", "cell_updates"]:
        np.testing.assert_array_equal(mixed[index][:1], plain[index], err_msg=index)
    assert mixed["frequency"][1, 0] != plain["frequency"][0, 0]


@either_scheme
def test_a_pacemaker_far_below_the_range_of_floats_wakes_with_its_neighbour(scheme):
    """Without a stimulus the followers spiral down to 1e-200 or so, while SLIC skips the rest."""
    values = {"k_NO": 0, "f_min": 0, "f_Ca": 0, "f_min.0": 2, "f_Ca.0": 2, "p_out": 3}
    design = {"grid": {"g_gap": [0, 6]}}
    result = run(
        {
            "vessel": SIX,
            "parameters": values,
            "design": design,
            "run": {"scheme": scheme, "t_end": 200},
        }
    )
    assert statuses(result) == ["no_cycle", "completed"]
    assert result["frequency"][1] == pytest.approx(result["frequency"][1, 0], rel=1e-3)
    assert (result["delay"][1, 1:] > 0).all() and (result["delay"][1, 1:] < 0.2).all()
