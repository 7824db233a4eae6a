"""Members that would cost far more than others."""

import itertools
import re

import numpy as np
import pytest
from harness import IMPLICIT, load, lymphcl, run, statuses, table, write

# So soft a wall is stretched until the stimulus would grow by 1e9 a second.
STRETCHED = {
    "vessel": {"inlet": "cannula", "outlet": "cannula"},
    "parameters": {"p_in": 5, "p_out": 5, "length": 1, "r0": 19.72, "E_min": 2593, "E_max": 63936}
    | {"tone": 0.058, "tube_m": 0.41, "tube_z": 5.26, "tube_C": 2.76e-8}
    | {"f_min": 8, "f_Ca": 17.9, "n_Ca": 10.1, "A_Ca_ratio": 4.41},
}


def pacemaker_frequency(rate, step=1e-6):
    """The paper's pacemaker alone, by Euler's method, since it slides along its switch."""
    v, w, stimulus, is_armed, onsets = 0.1, 0, 0, True, []
    for count in itertools.count():
        growth = rate if v * v + w * w < 0.01 else -10 * stimulus
        v, w = v + step * 100 * (v * ((v - 0.5) * (1 - 25 * v) + stimulus) - w), w + step * 3 * v
        stimulus += step * growth
        if is_armed and v > 0.25:
            onsets.append(count * step)
            if len(onsets) == 3:
                return 60 / (onsets[2] - onsets[1])
        is_armed = v < 0 or (is_armed and v <= 0.25)


def test_a_beat_of_a_stretched_vessel_costs_less_than_ten_usual_ones():
    a_minute = ["--set", "stop=time", "--set", "t_end=60", *IMPLICIT]
    usual, stretched = run({}, *a_minute), run(STRETCHED, *a_minute)
    a_beat = [(found["cell_updates"] / found["cycles"][:, 0])[0] for found in (usual, stretched)]
    assert a_beat[1] < 10 * a_beat[0]


def test_the_bound_on_its_stimulus_leaves_its_frequency_alone():
    found = run(STRETCHED, "--set", "stop=time", *IMPLICIT, "--set", "tolerance=1e-5")
    assert found["frequency"][0, 0] == pytest.approx(pacemaker_frequency(1e4), rel=0.02)


def test_a_member_past_its_budget_fails_with_that_cause():
    ensemble = write(
        {
            "design": table(a1=[100, 1000], a2=[0.5, 0.9], a3=[25, 100]),
            "run": {"stop": "time", "t_end": 20},
        }
    )
    command = ["run", ensemble, "-o", "out.h5", "--force", "--no-verify", *IMPLICIT]
    said = lymphcl(*command, "--set", "work_limit=2").stderr
    limited = load("out.h5")
    assert statuses(limited) == ["completed", "failed"] and limited["failure_cause"][1] == 7
    assert np.isnan(limited["ef"][1]) and re.search("too_much_work.*work_limit", said, re.DOTALL)
    lymphcl(*command, "--set", "work_limit=0")
    free = load("out.h5")
    assert free["failure_cause"][1] != 7 and free["ef"][0] == limited["ef"][0]
    assert free["cell_updates"][1] > limited["cell_updates"][1]
