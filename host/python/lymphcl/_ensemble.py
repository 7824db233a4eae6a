"""Ensembles from files and dicts, and their members from arrays."""

import os
import re
from collections.abc import Mapping
from ctypes import c_char_p, c_void_p
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError
from ._library import FilePath, Handle, call, encode, make, rows
from ._text import heading, table_text, value_text, yaml_lines

Source = FilePath | Mapping[str, Any] | None
Members = Mapping[str, ArrayLike] | pd.DataFrame | FilePath


class Ensemble:
    """An ensemble as it was given. Each run changes a copy."""

    def __init__(self, source: Source) -> None:
        self._places: list[str] = []
        if isinstance(source, str | os.PathLike):
            self._handle = make("ensemble", "ensemble_load", encode(os.fspath(source)))
            return
        if not isinstance(source, Mapping | None):
            raise TypeError(
                f"the ensemble is a {type(source).__name__}; give a file's path or a dict, and "
                "any table as members="
            )
        lines = list(yaml_lines(source or {}, "ensemble"))
        self._places = [place for _, place in lines]
        try:
            text = encode("\n".join(line for line, _ in lines))
            self._handle = make("ensemble", "ensemble_parse", text)
        except InputError as error:
            raise InputError(self.explain(str(error))) from None

    def explain(self, message: str) -> str:
        """Names a dict's keys where the library names a line."""
        places = dict(enumerate(self._places, 1))
        return re.sub(
            r"(?<![\w./-])ensemble:(\d+)", lambda at: places.get(int(at[1]), at[0]), message
        )

    def changed(self, changes: Mapping[str, Any], members: Members | None) -> Handle:
        copy = make("ensemble", "ensemble_copy", self._handle)
        for name, value in changes.items():
            call("ensemble_set", copy, encode(name), encode(value_text(value, f"set[{name!r}]")))
        if isinstance(members, str | os.PathLike):
            call("ensemble_set_table", copy, encode(os.fspath(members)))
        elif members is not None:
            _set_members(copy, *_columns(members))
        return copy


def _is_parameter(name: object) -> bool:
    head = re.split(r"[. (]", str(name))[0].lower()
    return any(head == str(row["name"]).lower() for row in rows("list_parameters"))


def _array(column: Any) -> NDArray[Any]:
    """A masked number becomes NaN, which the library refuses."""
    if isinstance(column, np.ma.MaskedArray) and column.mask.any():
        column = column.astype(float).filled(np.nan)
    return np.asarray(column)


def _columns(members: Any) -> tuple[list[str], list[NDArray[Any]]]:
    """Of one length. A single value serves every member."""
    if not hasattr(members, "items"):
        raise TypeError(
            f"members is a {type(members).__name__}, whose columns have no names; give a dict such "
            "as {'p_out': array}, or a DataFrame"
        )
    if isinstance(members, pd.Series) and _is_parameter(members.name):
        members = members.to_frame()
    if isinstance(members, pd.DataFrame):
        levels = [name for name in members.index.names if name and _is_parameter(name)]
        members = members.reset_index(levels, allow_duplicates=True) if levels else members
    given = [(heading(name, column), _array(column)) for name, column in members.items()]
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
    return [name for name, _ in given], [a if a.ndim else a.repeat(length) for _, a in given]


def _set_members(ensemble: Handle, names: list[str], columns: list[NDArray[Any]]) -> None:
    """Text may be a label or a number with its unit, and the library's reader of tables tells."""
    count = len(columns[0]) if columns else 0
    if count > 0 and any(column.dtype.kind not in "fiu" for column in columns):
        table = pd.DataFrame(dict(enumerate(columns))).set_axis(names, axis="columns")
        call("ensemble_set_table_text", ensemble, encode(table_text(table)))
        return
    arrays = [np.ascontiguousarray(column, float) for column in columns]
    pointers = (c_void_p * len(arrays))(*(array.ctypes.data for array in arrays))
    texts = (c_char_p * len(names))(*map(encode, names))
    call("ensemble_set_members", ensemble, count, len(arrays), texts, pointers)
