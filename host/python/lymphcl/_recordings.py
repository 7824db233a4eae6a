"""A laboratory's recordings."""

import os
from collections.abc import Iterable

import numpy as np
import xarray as xr

from ._errors import InputError
from ._library import FilePath, Handle, Row, call, decode, encode, make, quick, rows_of
from ._task import Task, perform
from ._text import set_options

_KINDS = {"step": int, "beats": int, "vessel": str, "quality": str}


def _column(name: str, axis: str, found: list[Row]) -> xr.Variable:
    kind = _KINDS.get(name, float)
    units = {} if kind is str else {"units": decode(quick["recording_unit"](encode(name)))}
    return xr.Variable(axis, np.array([row[name] for row in found], kind), units)


def _dataset(table: Handle, vessels: list[Row], beats: bool) -> xr.Dataset:
    found = rows_of(table)
    axis = "beat" if beats else "step" if len(vessels) == 1 else "row"
    count = quick["table_columns"](table)
    names = [decode(quick["table_column_name"](table, column)) for column in range(count)]
    ds = xr.Dataset(
        {name: _column(name, axis, found) for name in names},
        {axis: range(len(found))} if beats else {},
        vessels[0] if len(vessels) == 1 else {},
    )
    return ds.set_coords(["vessel", "step"]) if "vessel" in names else ds


def measure(
    path: FilePath | Iterable[FilePath],
    *,
    beats: bool = False,
    time: str | int | None = None,
    diameter: str | int | None = None,
    pressure: str | int | None = None,
    time_unit: str | None = None,
    diameter_unit: str | None = None,
    pressure_unit: str | None = None,
    rate: str | float | None = None,
    sheet: str | int | None = None,
    vessel: str | None = None,
    passive: FilePath | None = None,
    passive_sheet: str | int | None = None,
    settle: str | float | None = None,
    shortest_step: str | float | None = None,
    least_amplitude: str | float | None = None,
) -> xr.Dataset:
    """Find a recording's pressure steps and contractions, as `lymphcl measure` does.

    Args:
        path: A table of diameters over time, as VasoTracker, LabChart or a spreadsheet saves it;
            or several, which give one Dataset.
        beats: Give each contraction, in place of each step.
        time, diameter, pressure: Their columns, by heading or by number from 1. `pressure` may be
            "none".
        time_unit, diameter_unit, pressure_unit: In place of the headings' units. A pixel's size,
            as in "0.8 um", serves too.
        rate: The frames in a second, for a file with no times or with frame numbers.
        sheet: A workbook's sheet, by name or by number from 1.
        vessel: Measure only this one of the vessels.
        passive: A recording of the same vessels without calcium, which gives the tone.
        passive_sheet: Its sheet.
        settle: The time to leave out of each step.
        shortest_step: How long a pressure must hold.
        least_amplitude: The shallowest contraction.

    Returns:
        The command's columns, with their `units`, along the axis `step` or `beat`. The steps of
        several vessels lie along `row`, with the coordinates `vessel` and `step`.
    """
    options = {
        "time": time,
        "diameter": diameter,
        "pressure": pressure,
        "time_unit": time_unit,
        "diameter_unit": diameter_unit,
        "pressure_unit": pressure_unit,
        "rate": rate,
        "sheet": sheet,
        "vessel": vessel,
        "passive": passive,
        "passive_sheet": passive_sheet,
        "settle": settle,
        "shortest_step": shortest_step,
        "least_amplitude": least_amplitude,
    }

    paths = [path] if isinstance(path, str | bytes | os.PathLike) else list(path)
    if not paths:
        raise InputError("there is no recording to measure; give at least one path")

    def work(task: Task) -> xr.Dataset:
        recording = make("recording", "recording_create", encode(os.fspath(paths[0])))
        for other in paths[1:]:
            call("recording_add", recording, encode(os.fspath(other)))
        set_options("recording_set", recording, options)
        facts, warnings = Handle("table"), Handle("table")
        call("recording_describe", recording, facts.out, warnings.out)
        task.warn_of(warnings)
        table = make("table", "recording_beats" if beats else "recording_steps", recording)
        return _dataset(table, rows_of(facts), beats)

    return perform(work)
