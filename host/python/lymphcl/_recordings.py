"""A laboratory's recordings."""

import os

import numpy as np
import xarray as xr

from ._library import FilePath, Handle, call, decode, encode, make, quick, rows, rows_of
from ._task import Task, perform
from ._text import set_options


def measure(
    path: FilePath,
    *,
    beats: bool = False,
    time: str | int | None = None,
    diameter: str | int | None = None,
    pressure: str | int | None = None,
    time_unit: str | None = None,
    diameter_unit: str | None = None,
    pressure_unit: str | None = None,
    passive: FilePath | None = None,
    settle: str | float | None = None,
    shortest_step: str | float | None = None,
    least_amplitude: str | float | None = None,
) -> xr.Dataset:
    """Find a recording's pressure steps and contractions, as `lymphcl measure` does.

    Args:
        path: A table of diameters over time, as VasoTracker, LabChart or a spreadsheet saves it.
        beats: Give each contraction, in place of each step.
        time, diameter, pressure: Their columns, by heading or by number from 1. `pressure` may be
            "none".
        time_unit, diameter_unit, pressure_unit: In place of the headings' units. A pixel's size,
            as in "0.8 um", serves too.
        passive: A recording of the same vessel without calcium, which gives the tone.
        settle: The time to leave out of each step.
        shortest_step: How long a pressure must hold.
        least_amplitude: The shallowest contraction.

    Returns:
        The command's columns, with their `units`, along the axis `step` or `beat`.
    """
    options = {
        "time": time,
        "diameter": diameter,
        "pressure": pressure,
        "time_unit": time_unit,
        "diameter_unit": diameter_unit,
        "pressure_unit": pressure_unit,
        "passive": passive,
        "settle": settle,
        "shortest_step": shortest_step,
        "least_amplitude": least_amplitude,
    }

    def work(task: Task) -> xr.Dataset:
        recording = make("recording", "recording_create", encode(os.fspath(path)))
        set_options("recording_set", recording, options)
        facts, warnings = Handle("table"), Handle("table")
        call("recording_describe", recording, facts.out, warnings.out)
        task.warn_of(warnings)
        found = rows("recording_beats" if beats else "recording_steps", recording)
        axis = "beat" if beats else "step"
        columns = {
            name: xr.Variable(
                axis,
                np.array([row[name] for row in found], int if name in ("step", "beats") else float),
                {"units": decode(quick["recording_unit"](encode(name)))},
            )
            for name in (found[0] if found else ())
        }
        return xr.Dataset(columns, {axis: range(len(found))} if beats else {}, rows_of(facts)[0])

    return perform(work)
