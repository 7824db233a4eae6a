"""Tapered vessels and prescribed waves, against theory."""

import numpy as np
import pytest
from harness import INDEXES, errors, run, statuses
from networks import edge, network

IMPLICIT = {"scheme": "implicit"}
PASSIVE = {"inlet": "cannula", "outlet": "cannula", "contraction": False}
TAPERS = np.array([0.5, 0.8, 1.2, 2])
FIELDS = {"traces": {"every": 0.02, "fields": True}}
WAVE = {"wave_width": 2, "wave_period": 6}


def tapered(parameters):
    design = {"grid": {"taper": list(TAPERS)}}
    settings = IMPLICIT | {"t_end": 5}
    return run(
        {
            "vessel": PASSIVE,
            "parameters": parameters,
            "design": design,
            "run": settings,
            "output": FIELDS,
        }
    )


def test_a_tapered_vessel_at_rest_stays_at_rest():
    result = tapered({"p_in": 3, "p_out": 3})
    diameters = result["traces/diameter_field"][:, :, 0]
    radii = 1 + np.outer(2 * (TAPERS - 1) / (TAPERS + 1), result["traces/x"] - 0.5)
    shape = diameters / result["traces/diameter"]
    assert shape == pytest.approx(np.broadcast_to(radii[:, None], shape.shape), rel=2e-6)
    assert result["traces/pressure_field"] == pytest.approx(3, rel=1e-5)
    # A pressure that is off by 1e-6 of itself drives 2e-4 mm/s.
    assert np.abs(result["traces/velocity_field"]).max() < 2e-3


def test_steady_flow_through_a_stiff_taper_follows_poiseuille():
    result = tapered({"p_in": 0.02, "p_out": 0, "E_min": 1e7, "E_max": 1e7})
    inlet = 47.7e-6 * 2 / (1 + TAPERS)
    mean_of_inverse = (1 - TAPERS**-3.0) / (3 * (TAPERS - 1)) / inlet**4
    wanted = 0.02 * 98.0665 / (8e-3 * 1.5e-3 / np.pi * mean_of_inverse) * 3.6e12
    assert result["traces/flow"][:, -1, 0] == pytest.approx(wanted, rel=0.01)


def test_a_pumping_taper_conserves_volume_and_meets_the_plain_vessel():
    plain = run({"run": IMPLICIT})
    result = run({"run": IMPLICIT, "design": {"grid": {"taper": [1, 0.7, 1.5]}}})
    assert set(statuses(result)) == {"periodic"} and (result["volume_error"] < 1e-5).all()
    for index in INDEXES:
        assert errors(result[index][0], plain[index][0], index) < 5e-3, index
    # Over whole periods, what passes the centre is what a stroke moves.
    assert result["cpfi"][1:, 0] == pytest.approx(plain["cpfi"][0, 0], rel=0.05)


def waves(speeds, **sections):
    vessel = {"contraction": "wave", "lymphangions": 3}
    design = {"grid": {"wave_speed": speeds}}
    return run({"vessel": vessel, "parameters": WAVE, "design": design, "run": IMPLICIT} | sections)


def test_a_wave_has_its_speed_width_and_period():
    speeds = np.array([3.0, -3.0, 8.0])
    result = waves(list(speeds), output=FIELDS)
    assert result["frequency"] == pytest.approx(10, rel=1e-5)
    assert result["delay"][:, 1:] == pytest.approx(np.repeat(1.5 / speeds[:, None], 2, 1), abs=1e-4)
    assert (result["volume_error"] < 1e-5).all()

    def contraction(speed, x):
        since = result["traces/time"][:, None] - np.where(speed > 0, x, x - 4.5) / speed
        return np.where(
            (since > 0) & (since % 6 < 2), np.sin(np.pi * since % (6 * np.pi) / 2) ** 2, 0
        )

    x = 1.5 * (np.arange(3)[:, None] + result["traces/x"]).ravel()
    for member, speed in enumerate(speeds):
        assert result["traces/s"][member] == pytest.approx(
            contraction(speed, 1.5 * np.arange(0.5, 3)), abs=3e-3
        )
        # The tube law then gives each cell's modulus from its pressure and its diameter.
        a = (result["traces/diameter_field"][member].reshape(-1, 24) / 95.4) ** 2
        pressure = 98.0665 * result["traces/pressure_field"][member].reshape(-1, 24)
        modulus = pressure / (a**0.5 - a**-5 + 1e-16 * (a**19 - 1)) / (0.3**3 / 9)
        assert (modulus - 35000) / 1e5 == pytest.approx(contraction(speed, x), abs=0.01)


def test_a_very_quick_wave_is_a_uniform_contraction():
    vessel = {"contraction": "wave"}
    design = {"grid": {"wave_speed": [0, 1e5, -1e5]}}
    result = run({"vessel": vessel, "parameters": WAVE, "design": design, "run": IMPLICIT})
    assert set(statuses(result)) == {"periodic"} and result["ef"][0, 0] > 0.3
    for index in INDEXES:
        assert (errors(result[index][1:], result[index][0], index) < 5e-3).all(), index


def test_a_wave_reaches_a_junction_from_all_sides_together():
    edges = [
        edge("long", "a", "j", 3),
        edge("short", "b", "j", 1, length=3, taper=1.2),
        edge("trunk", "j", "end", 1),
    ]
    output = {"traces": {"every": 1, "cycles": True}}
    values = WAVE | {"wave_speed": 3}
    result = run(network(edges, vessel={"contraction": "wave"}, parameters=values, output=output))
    assert result["traces/cycle_start"][0, 1] - 6 == pytest.approx([0, 0.5, 1, 0.5, 1.5], abs=1e-3)
    assert result["volume_error"][0] < 1e-5
