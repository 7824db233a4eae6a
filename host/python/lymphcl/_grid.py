"""The members of a grid design, with one axis for each parameter."""

from collections.abc import Hashable

import xarray as xr

from ._errors import InputError


def require_grid(design: object) -> None:
    if design != "grid":
        raise InputError(
            f"grid=True needs a grid design, and this one is '{design}'; give "
            "{'design': {'grid': {'p_out': [...], ...}}} in place of members, or leave it out"
        )


def on_grid(flat: xr.Dataset) -> xr.Dataset:
    """The last name varies fastest, and one that has no levels moves with the one before it."""
    require_grid(flat.attrs.get("design"))
    lengths: dict[Hashable, int] = {}
    axis_of = {}
    for name, variable in flat.coords.variables.items():
        if "grid_levels" in variable.attrs:
            lengths[name] = variable.attrs["grid_levels"]
        if variable.attrs.get("role") == "parameter":
            axis_of[name] = next(reversed(lengths))

    def fold(name: Hashable, variable: xr.Variable) -> xr.Variable:
        if variable.dims[:1] != ("member",):
            return variable
        values = variable.values.reshape(*lengths.values(), *variable.shape[1:])
        folded = xr.Variable((*lengths, *variable.dims[1:]), values, variable.attrs, fastpath=True)
        if name in axis_of:
            return folded.isel({axis: 0 for axis in lengths if axis != axis_of[name]})
        return folded

    return xr.Dataset(
        {name: fold(name, variable) for name, variable in flat.data_vars.variables.items()},
        {name: fold(name, variable) for name, variable in flat.coords.variables.items()},
        flat.attrs,
    )
