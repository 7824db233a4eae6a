"""Random members across the whole valid range. MEMBERS sets how many; -s shows the shares."""

import collections
import os

import numpy as np
import pytest
from harness import lymphcl, run, statuses, table

CAUSES = ["none", "collapse", "supercritical", "newton", "step", "not finite", "contradictory"]


def random_members(count, whole_range):
    """Wide ranges are drawn by their logarithm. Otherwise: within a factor of two of the defaults."""
    random, columns = np.random.default_rng(5), {}
    for line in lymphcl("parameters", "--markdown").stdout.splitlines()[2:]:
        name, _, default, low, high = (cell.strip(" `") for cell in line.split("|")[1:6])
        default, low, high = float(default), float(low), float(high)
        if not whole_range:
            low, high = (
                max(low, min(default / 2, default * 2)),
                min(high, max(default / 2, default * 2)),
            )
        if name == "tube_C" and whole_range:
            low = 1e-30
        wide = low > 0 and high > 50 * low
        draw = random.uniform(*(np.log([low, high]) if wide else (low, high)), count)
        columns[name] = np.clip(np.exp(draw) if wide else draw, low, high)
    for first, second in [
        ("E_min", "E_max"),
        ("M_rg", "M_st"),
        ("f_min", "f_Ca"),
        ("dp_close", "dp_open"),
    ]:
        columns[first], columns[second] = np.sort([columns[first], columns[second]], axis=0)
    shrink = np.minimum(1, 57 / (columns["f_Ca"] * columns["t_excited"]))
    return columns | {"f_Ca": columns["f_Ca"] * shrink, "f_min": columns["f_min"] * shrink}


@pytest.mark.parametrize("whole_range", [True, False])
def test_every_member_is_sound_or_flagged(whole_range):
    count = int(os.environ.get("MEMBERS", "400"))
    result = run(
        {
            "design": table(**random_members(count, whole_range)),
            "run": {"t_end": os.environ.get("T_END", "0.5")},
        }
    )
    failed = np.array(statuses(result)) == "failed"
    print(
        count, "members:", collections.Counter(CAUSES[cause] for cause in result["failure_cause"])
    )
    assert (result["failure_cause"][failed] > 0).all() and np.isnan(result["p_mean"][failed]).all()
    assert (~failed).sum() > count / 10 and result["volume_error"][~failed].max() < 1e-5
    for index in ("p_mean", "q_mean", "wss_mean"):
        assert np.isfinite(result[index][~failed]).all()
    for index in ("frequency", "sv", "esp", "sw", "u_peak"):
        assert np.isfinite(result[index][~failed & (result["cycles"][:, 0] > 0)]).all()
