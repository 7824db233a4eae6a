"""Ensembles from files and dicts."""

import os
import re
from collections.abc import Mapping
from typing import Any

from ._errors import InputError
from ._library import FilePath, Handle, call, encode, make
from ._members import Members, set_members
from ._text import value_text, yaml_lines

Source = FilePath | Mapping[str, Any] | None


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
            set_members(copy, members)
        return copy
