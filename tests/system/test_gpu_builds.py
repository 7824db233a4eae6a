"""The default GPU kernels, compiled offline, take no more of a card than tests/data allows."""

import io
import sys

import pandas as pd
import pytest
from harness import BUILD, DATA, ROOT, execute

ALLOWED = pd.read_csv(DATA / "gpu-budget.csv", index_col=["card", "kernel"])


@pytest.fixture(scope="module")
def taken():
    script = ROOT / "scripts" / "gpu_budget.py"
    text = execute(sys.executable, "-B", script, "--csv", "--build", BUILD).stdout
    return pd.read_csv(io.StringIO(text), index_col=["card", "kernel"])


@pytest.mark.parametrize("figure", ALLOWED.columns)
def test_no_figure_gets_worse(taken, figure):
    now, allowed = taken[figure], ALLOWED[figure]
    worse = now < allowed if figure == "warps" else now > allowed
    assert not worse.any(), now[worse]


def test_the_step_loop_is_found_and_nothing_spills(taken):
    assert (taken["global loads"] + taken["local loads"] > 100).all()
    assert not taken[["spilled bytes", "fp64 or calls"]].any(axis=None)
