"""An ensemble's members from arrays."""

import functools
import re
from collections.abc import Mapping
from ctypes import c_char_p, c_void_p
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError
from ._library import FilePath, Handle, call, column_of, encode, make, rows
from ._text import heading, table_text

Members = Mapping[str, ArrayLike] | pd.DataFrame | xr.Dataset | FilePath
Column = tuple[str, NDArray[Any]]


@functools.cache
def _parameter_names() -> set[str]:
    return {name.lower() for name in column_of(make("table", "list_parameters"), b"name")}


def _is_parameter(name: object) -> bool:
    return re.split(r"[. (]", str(name))[0].lower() in _parameter_names()


def _named(members: Any) -> list[tuple[Any, Any]]:
    """An index or a coordinate counts if it is a parameter, and an index of text gives labels."""
    if isinstance(members, pd.Series) and _is_parameter(members.name):
        members = members.to_frame()
    if not hasattr(members, "items"):
        raise TypeError(
            f"members is of the type {type(members).__name__}, whose columns have no names; give a "
            "dict such as {'p_out': array}, or a DataFrame"
        )
    named = list(members.items())
    if isinstance(members, xr.Dataset):
        named += [(name, at) for name, at in members.coords.items() if _is_parameter(name)]
    elif isinstance(members, pd.DataFrame):
        for level in map(members.index.get_level_values, range(members.index.nlevels)):
            is_wanted = _is_parameter(level.name) or level.inferred_type == "string"
            name = level.name or "label"
            if is_wanted and name not in members:
                named.insert(0 if name == "label" else len(named), (name, level))
    return named


def _array(column: Any) -> NDArray[Any]:
    """A number that is masked or None becomes NaN, which the library refuses."""
    if isinstance(column, np.ma.MaskedArray) and column.mask.any():
        return np.where(column.mask, np.nan, column.data)
    array = np.asarray(column)
    numbers = ("floating", "integer", "mixed-integer-float", "empty")
    if array.dtype == object and pd.api.types.infer_dtype(array.ravel()) in numbers:
        return np.where(pd.isna(array), np.nan, array).astype(float)
    return array


def _columns(members: Any) -> list[Column]:
    """Of one length. A single value serves every member."""
    given = [(heading(name, column), _array(column)) for name, column in _named(members)]
    first, length = next(((name, len(a)) for name, a in given if a.ndim > 0), ("", 1))
    for name, array in given:
        if array.ndim > 1:
            raise InputError(
                f"members[{name!r}] has the shape {array.shape}; flatten it with ravel()"
            )
        if array.ndim == 1 and len(array) != length:
            raise InputError(
                f"members[{name!r}] has {len(array)} values, and members[{first!r}] has {length}; "
                "give one for each member, or use a grid design for every combination"
            )
    return [(name, array if array.ndim else array.repeat(length)) for name, array in given]


def _set_as_text(ensemble: Handle, columns: list[Column]) -> None:
    """Text may be a label or a number with its unit, and the library's reader of tables tells."""
    names, arrays = zip(*columns, strict=True)
    table = pd.DataFrame(dict(enumerate(arrays))).set_axis(list(names), axis="columns")
    call("ensemble_set_table_text", ensemble, encode(table_text(table, missing="NaN")))
    taken = rows("ensemble_describe", ensemble)[0]["members"]
    if taken != len(table):
        raise InputError(f"only {taken} of the {len(table)} members have values; fill in the rest")


def set_members(ensemble: Handle, members: Members) -> None:
    columns = _columns(members)
    count = len(columns[0][1]) if columns else 0
    if count > 0 and not all(_is_parameter(name) and a.dtype.kind in "fiu" for name, a in columns):
        _set_as_text(ensemble, columns)
        return
    arrays = [np.ascontiguousarray(array, float) for _, array in columns]
    pointers = (c_void_p * len(arrays))(*(array.ctypes.data for array in arrays))
    names = (c_char_p * len(columns))(*(encode(name) for name, _ in columns))
    call("ensemble_set_members", ensemble, count, len(arrays), names, pointers)
