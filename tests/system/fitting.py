"""A small fit, whose data come from SLIC."""

import functools
import re

import h5py
import numpy as np
import pandas as pd
from harness import load, lymphcl, run, table, write

CANNULAS = {"inlet": "cannula", "outlet": "cannula"}
PRESSURES = [1, 2, 5]
TRUTH = {"r0": 52, "E_min": 30000, "f_min": 4}
PRIORS = {"r0": [30, 70], "E_min": [20000, 60000], "f_min": [2, 8]}
NOISE = {"edd": 3, "esd": 3, "frequency": 0.5}


def simulate(vessels, pressures=PRESSURES):
    """A table without noise for each vessel."""
    members = pd.DataFrame(vessels).merge(pd.DataFrame({"p_in": pressures}), how="cross")
    design = table(**members, p_out=members["p_in"])
    result = run({"vessel": CANNULAS, "run": {"t_end": 200}, "design": design})
    found = pd.DataFrame({"pressure": members["p_in"]} | {k: result[k][:, 0] for k in NOISE})
    return [found[at : at + len(pressures)] for at in range(0, len(found), len(pressures))]


@functools.cache
def steps():
    return simulate([TRUTH])[0]


def problem(data=None, **changes):
    data = steps() if data is None else data
    section = {
        "data": {"text": data.to_csv(index=False)} if isinstance(data, pd.DataFrame) else data,
        "vary": {name: {"uniform": ends} for name, ends in PRIORS.items()},
        "noise": NOISE,
        "particles": 64,
        "effective_draws": 100,
    }
    section = {key: value for key, value in (section | changes).items() if value is not None}
    return {"vessel": CANNULAS, "fit": section}


def fit(ensemble, *flags, output="fit.h5", **options):
    """What it prints."""
    command = ["fit", write(ensemble), "-o", output, "--force", "--no-verify", *flags]
    return lymphcl(*command, **options).stdout


def draws(path="fit.h5"):
    return {name: values for name, values in load(path).items() if "findings" not in name}


def attribute(name, path="fit.h5"):
    with h5py.File(path) as file:
        return file.attrs[name]


def assert_covers(truth, path="fit.h5"):
    found = load(path)
    for name, value in truth.items():
        low, high = np.percentile(found[f"posterior/{name}"], [0.5, 99.5])
        assert low < value < high, (name, low, high)


def printed(name, said):
    """The median, the ends of the interval, and the unit."""
    *numbers, unit = re.search(
        rf"^{name} +(\S+) +(\S+) to (\S+) +(\S+)", said, re.MULTILINE
    ).groups()
    return *map(float, numbers), unit
