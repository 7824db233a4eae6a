"""The finite-volume scheme on its own: exact solutions, order and limiters."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from harness import PAPER, run, statuses
from scipy.integrate import quad
from scipy.optimize import brentq

K = 105 / 998


def speed(a):
    return np.sqrt(K * (0.5 * a**0.5 + 5 * a**-5 + 19e-16 * a**19))


def flux(a):
    return K * (a**1.5 / 3 - 1.25 * a**-4 + 0.95e-16 * a**20)


def behind_rarefaction(a):
    return quad(lambda b: speed(b) / b, a, 4)[0]


def behind_shock(a):
    return np.sqrt((flux(a) - flux(3)) * (a - 3) / (3 * a))


STAR = brentq(lambda a: behind_rarefaction(a) - behind_shock(a), 3.001, 4)
SHOCK = STAR * behind_shock(STAR) / (STAR - 3)


def exact_area(ray):
    if ray < -speed(4):
        return 4
    if ray < behind_shock(STAR) - speed(STAR):
        return brentq(lambda a: behind_rarefaction(a) - speed(a) - ray, STAR, 4)
    return STAR if ray < SHOCK else 3


def last_area(result):
    return (result["traces/diameter_field"][0, -1, 0] / 95.4) ** 2


def riemann_error(cells, *flags):
    result = run(PAPER / f"riemann-{cells}.yaml", *flags)
    exact = [exact_area(x - 0.5) for x in result["traces/x"]]
    return np.abs(last_area(result) - exact).mean(), result


def test_riemann_problem_converges():
    assert (STAR, behind_shock(STAR), SHOCK) == pytest.approx(
        (3.471669, 0.0453149, 0.333535), rel=2e-6
    )
    coarse, _ = riemann_error(40)
    fine, result = riemann_error(1000)
    assert fine < coarse / 15 and fine < 1e-3
    assert last_area(result)[500] == pytest.approx(STAR, rel=1e-4)
    assert result["traces/velocity_field"][0, -1, 0, 500] == pytest.approx(45.3149, rel=1e-3)


def test_limiters_and_cfl_number():
    minmod, _ = riemann_error(40)
    others = [
        riemann_error(40, "--set", f"limiter={name}")[0] for name in ("superbee", "van_leer", "eno")
    ]
    assert others[0] < others[1] < minmod and others[2] < 1.2 * minmod
    assert riemann_error(40, "--set", "cfl=0.3")[0] > 1.2 * minmod


@pytest.mark.parametrize("limiter", [{}, {"limiter": "van_leer"}], ids=["default", "van_leer"])
def test_second_order_on_a_smooth_wave_with_friction(limiter):
    """Minmod clips every extremum, so its second order only shows on a wave that has none,
    and on a finer mesh."""
    x = np.linspace(0, 1, 20001)
    shape = np.exp(-(((x - 0.5) / 0.09) ** 2)) if limiter else np.tanh((x - 0.5) / 0.06)
    np.savetxt(Path("bump.txt"), np.column_stack([x, 3 + 0.2 * shape]))
    areas = []
    for cells in (100, 200, 400) if limiter else (200, 400, 800):
        ensemble = {
            "vessel": {"cells": cells, "inlet": "open", "outlet": "open", "contraction": False},
            "initial": {"area": {"file": "bump.txt"}},
            "run": {"stop": "time", "t_end": "0.5 ms", "precision": "fp64"} | limiter,
            "output": {"traces": {"fields": True}},
        }
        areas.append(last_area(run(ensemble)))
    coarse, fine = (np.abs(a - b.reshape(-1, 2).mean(axis=1)).mean() for a, b in pairwise(areas))
    assert np.log2(coarse / fine) > 1.9


@pytest.mark.parametrize(("lymphangions", "cells", "t_end"), [(64, 4, 0.5), (2, 2000, 0.02)])
def test_long_chains_and_fine_meshes(lymphangions, cells, t_end):
    result = run(
        {"vessel": {"lymphangions": lymphangions, "cells": cells}, "run": {"t_end": t_end}}
    )
    assert statuses(result) == ["no_cycle"] and result["volume_error"][0] < 1e-6
    assert (result["p_mean"] > 3).all()
