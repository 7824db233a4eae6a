"""The C library of include/lymphcl/lymphcl.h, through ctypes."""

import ctypes
import os
import sys
from collections.abc import Callable
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_void_p, py_object
from typing import Any, NoReturn

from ._errors import InputError, MachineError

Cell = str | float
Row = dict[str, Cell]
FilePath = str | os.PathLike[str]
BAD_INPUT = 2


class Progress(ctypes.Structure):
    """lymphcl_progress."""

    _fields_ = (
        ("members", c_size_t),
        ("finished", c_size_t),
        ("fraction", c_double),
        ("seconds", c_double),
        ("seconds_left", c_double),
        ("cell_updates_per_second", c_double),
        ("is_verifying", c_int),
        ("beta", c_double),
    )


ProgressCallback = ctypes.CFUNCTYPE(c_int, POINTER(Progress), py_object)
MessageCallback = ctypes.CFUNCTYPE(None, c_char_p, py_object)

_HANDLE, _ARRAY, _OUT, _TEXT, _SIZE = c_void_p, c_void_p, POINTER(c_void_p), c_char_p, c_size_t

# These return a lymphcl_code. They may take long, so they release the GIL.
_FALLIBLE: dict[str, tuple[Any, ...]] = {
    "list_parameters": (_OUT,),
    "list_indexes": (_OUT,),
    "list_devices": (_OUT,),
    "ensemble_load": (_TEXT, _OUT),
    "ensemble_parse": (_TEXT, _OUT),
    "ensemble_copy": (_HANDLE, _OUT),
    "ensemble_set": (_HANDLE, _TEXT, _TEXT),
    "ensemble_set_table": (_HANDLE, _TEXT),
    "ensemble_set_table_text": (_HANDLE, _TEXT),
    "ensemble_set_members": (_HANDLE, _SIZE, _SIZE, _ARRAY, _ARRAY),
    "ensemble_check": (_HANDLE, _OUT),
    "ensemble_describe": (_HANDLE, _OUT),
    "result_open": (_TEXT, _OUT),
    "result_attributes": (_HANDLE, _TEXT, _OUT),
    "result_list": (_HANDLE, _TEXT, _OUT),
    "result_contents": (_HANDLE, _OUT),
    "result_read": (_HANDLE, _TEXT, _ARRAY, _SIZE),
    "result_read_block": (_HANDLE, _TEXT, _SIZE, _ARRAY, _ARRAY, _ARRAY, _ARRAY),
    "result_read_text": (_HANDLE, _TEXT, _SIZE, _SIZE, _OUT),
    "result_warnings": (_HANDLE, _OUT),
    "result_study_warnings": (_HANDLE, _OUT),
    "solver_create": (_OUT,),
    "run_create": (_HANDLE, _OUT),
    "run_create_fit": (_HANDLE, _OUT, _OUT),
    "run_set": (_HANDLE, _TEXT, _TEXT),
    "run_execute": (_HANDLE, _OUT),
    "recording_create": (_TEXT, _OUT),
    "recording_add": (_HANDLE, _TEXT),
    "recording_set": (_HANDLE, _TEXT, _TEXT),
    "recording_describe": (_HANDLE, _OUT, _OUT),
    "recording_steps": (_HANDLE, _OUT),
    "recording_beats": (_HANDLE, _OUT),
}
_KINDS = ("table", "ensemble", "result", "solver", "run", "recording")

# These return at once, and keep the GIL: winning it back from a busy thread takes 5 ms each time.
_QUICK: dict[str, tuple[Any, ...]] = {
    "version": (_TEXT,),
    "last_error": (_TEXT,),
    "cause_name": (_TEXT, c_int),
    "cause_remedy": (_TEXT, c_int),
    "recording_unit": (_TEXT, _TEXT),
    "table_rows": (_SIZE, _HANDLE),
    "table_columns": (_SIZE, _HANDLE),
    "table_column_name": (_TEXT, _HANDLE, _SIZE),
    "table_text": (_TEXT, _HANDLE, _SIZE, _TEXT),
    "table_is_number": (c_int, _HANDLE, _SIZE, _TEXT),
    "ensemble_has": (c_int, _HANDLE, _TEXT),
    "run_on_progress": (None, _HANDLE, ProgressCallback, py_object),
    "run_on_message": (None, _HANDLE, MessageCallback, py_object),
    "run_on_solver": (None, _HANDLE, _HANDLE),
}


def _load(loader: type[ctypes.CDLL]) -> ctypes.CDLL:
    """The library lies in the package, of which an editable install has two folders."""
    for folder in sys.modules[__name__.rpartition(".")[0]].__path__:
        path = os.path.join(folder, "liblymphcl.so.0")
        if os.path.exists(path):
            try:
                return loader(path)
            except OSError as error:
                mend = "install that library, or a wheel of lymphcl, which carries its own"
                raise ImportError(f"{error}; {mend}") from None
    raise ImportError("this is the source of lymphcl, without its library; install it with pip")


def _bind(library: ctypes.CDLL, name: str, result: Any, *arguments: Any) -> Callable[..., Any]:
    function = library["lymphcl_" + name]
    function.restype = result
    function.argtypes = arguments
    return function


_releasing, _holding = _load(ctypes.CDLL), _load(ctypes.PyDLL)
_slow = {name: _bind(_releasing, name, c_int, *types) for name, types in _FALLIBLE.items()}
_slow |= {f"{kind}_free": _bind(_releasing, f"{kind}_free", None, _HANDLE) for kind in _KINDS}
quick = {name: _bind(_holding, name, *types) for name, types in _QUICK.items()}


class _Process:
    """What a fork leaves of the library. The child has its parent's locks, but not its threads."""

    def __init__(self) -> None:
        self.calls: list[None] = []  # under way; a list changes atomically
        self.has_started_opencl = False
        self.has_lost_opencl = False
        self.has_lost_library = False

    def after_fork(self) -> None:
        self.has_lost_opencl = self.has_started_opencl
        self.has_lost_library |= bool(self.calls)


_process = _Process()
os.register_at_fork(after_in_child=_process.after_fork)


def _refuse_fork(when: str) -> NoReturn:
    raise MachineError(
        f"this process was forked {when}, and would wait forever for its parent's threads; give "
        "all the members to one run, which uses every core, or start the processes with "
        "multiprocessing.get_context('spawn')"
    )


def claim_opencl() -> None:
    """Comes before any call that looks for devices or computes."""
    if _process.has_lost_opencl:
        _refuse_fork("after lymphcl had started OpenCL")
    _process.has_started_opencl = True


def decode(text: bytes) -> str:
    return text.decode(errors="replace")


def encode(text: str) -> bytes:
    if "\0" in text:
        raise InputError(f"{text[:60]!r} holds a zero byte; remove it")
    return text.encode(errors="surrogateescape")


def version() -> str:
    return decode(quick["version"]())


def call(name: str, *arguments: Any) -> None:
    """Calls a function that can fail, and raises its message."""
    if _process.has_lost_library:
        _refuse_fork("while another thread was in lymphcl")
    _process.calls.append(None)
    try:
        code = _slow[name](*arguments)
    finally:
        _process.calls.pop()
    if code:
        raise (InputError if code == BAD_INPUT else MachineError)(decode(quick["last_error"]()))


class Handle:
    """One of the library's objects. It is freed with its last reference, and so never in use."""

    def __init__(self, kind: str) -> None:
        self._as_parameter_ = c_void_p()
        self._kind = kind

    @property
    def out(self) -> Any:
        """The argument through which a call makes the object."""
        return ctypes.byref(self._as_parameter_)

    def __del__(self, is_exiting: Callable[[], bool] = sys.is_finalizing) -> None:
        if not is_exiting() and not _process.has_lost_library:
            call(f"{self._kind}_free", self)

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a lymphcl {self._kind} cannot be copied; make one in each process")


def make(kind: str, name: str, *arguments: Any) -> Handle:
    """Calls a function whose last argument receives an object."""
    handle = Handle(kind)
    call(name, *arguments, handle.out)
    return handle


def column_of(table: Handle, name: bytes) -> list[str]:
    text, pointer = quick["table_text"], table._as_parameter_
    return [decode(text(pointer, row, name)) for row in range(quick["table_rows"](pointer))]


def rows_of(table: Handle) -> list[Row]:
    """Each without its empty cells."""
    text, is_number, pointer = quick["table_text"], quick["table_is_number"], table._as_parameter_
    count = quick["table_columns"](pointer)
    names = [quick["table_column_name"](pointer, column) for column in range(count)]
    rows: list[Row] = [{} for _ in range(quick["table_rows"](pointer))]
    for name in names:
        key = decode(name)
        for number, row in enumerate(rows):
            if cell := text(pointer, number, name):
                # Most cells are plainly text, which saves a call.
                is_text = cell[0] not in b"-0123456789in" or not is_number(pointer, number, name)
                row[key] = decode(cell) if is_text else _number(cell)
    return rows


def _number(text: bytes) -> float:
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def rows(name: str, *arguments: Any) -> list[Row]:
    """Calls a function whose last argument receives a table."""
    return rows_of(make("table", name, *arguments))
