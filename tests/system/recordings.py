"""A recording from a formula, and the command that measures it."""

import io

import numpy as np
import pandas as pd
from harness import lymphcl

MMHG = 98.0665 / 133.322387415
LEVELS, PERIODS, HOLD = [3, 1, 5], [6, 11, 4], 70


def measure(path, *flags):
    done = lymphcl("measure", path, *flags)
    rows = pd.read_csv(io.StringIO(done.stdout))
    return rows.rename(columns=lambda heading: heading.split()[0]), done.stderr


def save(time, diameter, pressure=None, name="r.csv"):
    columns = {"time (s)": time, "diameter (um)": diameter, "pressure (cmH2O)": pressure}
    pd.DataFrame({k: v for k, v in columns.items() if v is not None}).to_csv(name, index=False)
    return name


def formula(time):
    """At each pressure p, the diameter falls from 150 + 10 p by 50 um."""
    step = np.minimum(time // HOLD, len(LEVELS) - 1).astype(int)
    pressure, phase = np.take(LEVELS, step), (time - HOLD * step) % np.take(PERIODS, step)
    beat = np.where(abs(phase - 2) < 1, np.cos(np.pi / 2 * (phase - 2)) ** 2, 0)
    return 150 + 10 * pressure - 50 * beat, pressure.astype(float)


def clean(rate=20):
    time = np.arange(0, HOLD * len(LEVELS), 1 / rate)
    return time, *formula(time)


def assert_is_the_formula(rows, tolerance=0.005):
    wanted = {"pressure": LEVELS, "frequency": 60 / np.array(PERIODS)}
    wanted |= {"edd": 150 + 10 * np.array(LEVELS), "esd": 100 + 10 * np.array(LEVELS)}
    wanted["ef"] = 1 - (wanted["esd"] / wanted["edd"]) ** 2
    for name, values in (wanted | {"fpf": wanted["ef"] * wanted["frequency"]}).items():
        scale = 4 if name in ("ef", "fpf") else 1
        np.testing.assert_allclose(rows[name], values, rtol=scale * tolerance, err_msg=name)
