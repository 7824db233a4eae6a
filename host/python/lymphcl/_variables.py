"""A result's datasets as xarray's variables."""

import math
from ctypes import c_size_t
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from xarray.backends import BackendArray
from xarray.core import indexing

from ._library import Handle, Row, call, column_of, encode, make, rows

# A larger dataset of a file is read when it is used.
MOST_VALUES_AT_ONCE = 4_000_000


class Entry(NamedTuple):
    """A row of lymphcl_result_contents()."""

    group: str
    name: str
    type: str
    axes: tuple[str, ...]
    shape: tuple[int, ...]

    @property
    def path(self) -> bytes:
        return encode(f"{self.group}/{self.name}")


def contents(result: Handle) -> dict[str, list[Entry]]:
    """By group."""
    table = make("table", "result_contents", result)
    columns = [column_of(table, field.encode()) for field in Entry._fields]
    groups: dict[str, list[Entry]] = {}
    for group, name, kind, axes, shape in zip(*columns, strict=True):
        entry = Entry(group, name, kind, tuple(axes.split()), tuple(map(int, shape.split())))
        groups.setdefault(group, []).append(entry)
    return groups


def attributes(result: Handle, group: str) -> Row:
    return _public(rows("result_attributes", result, encode(group or "/"))[0])


def _public(found: Row) -> Row:
    """Without those through which HDF5 and netCDF link the axes."""
    return {k: v for k, v in found.items() if k not in ("CLASS", "NAME") and k[0] != "_"}


def read(result: Handle, entry: Entry) -> NDArray[Any]:
    size = math.prod(entry.shape)
    if entry.type == "text":
        texts = column_of(make("table", "result_read_text", result, entry.path, 0, size), b"text")
        return np.array(texts, object).reshape(entry.shape)
    values = np.empty(entry.shape)
    call("result_read", result, entry.path, values.ctypes.data, size)
    return values.astype(entry.type, copy=False)


class _InFile(BackendArray):
    """It keeps the file open, and so still reads it after another has taken its name."""

    def __init__(self, result: Handle, entry: Entry) -> None:
        self._result, self._entry = result, entry
        self.shape, self.dtype = entry.shape, np.dtype(entry.type)

    def __getitem__(self, key: Any) -> Any:
        support = indexing.IndexingSupport.BASIC
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)

    def _read(self, key: tuple[int | slice, ...]) -> NDArray[Any]:
        parts = [range(length)[part] for length, part in zip(self.shape, key, strict=True)]
        spans = [part if isinstance(part, range) else range(part, part + 1) for part in parts]
        values = np.empty([len(part) for part in parts if isinstance(part, range)])
        if values.size > 0:
            block = zip(*((span.start, len(span), span.step) for span in spans), strict=True)
            arrays = [(c_size_t * len(spans))(*sizes) for sizes in block]
            path = self._entry.path
            call("result_read_block", self._result, path, len(spans), *arrays, values.ctypes.data)
        return values.astype(self.dtype, copy=False)

    def __deepcopy__(self, memo: object) -> "_InFile":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return indexing.NumpyIndexingAdapter, (read(self._result, self._entry),)


def variables(result: Handle, entries: list[Entry], is_file: bool) -> dict[str, xr.Variable]:
    """Of one group, by name. Codes that have words become those words."""
    group = encode(entries[0].group or "/")
    described = {row.pop("name"): row for row in rows("result_list", result, group)}
    found = {}
    for entry in entries:
        attrs = _public(described[entry.name])
        values: Any
        if "flag_meanings" in attrs:
            values = np.array(str(attrs.pop("flag_meanings")).split(), object)[read(result, entry)]
        elif is_file and len(entry.shape) > 1 and math.prod(entry.shape) > MOST_VALUES_AT_ONCE:
            lazy = indexing.LazilyIndexedArray(_InFile(result, entry))
            values = indexing.MemoryCachedArray(lazy)  # type: ignore[no-untyped-call]
        else:
            values = read(result, entry)
        found[entry.name] = xr.Variable(entry.axes, values, attrs, fastpath=values.ndim > 0)
    return found
