"""The C API through ctypes, which releases the GIL during every call."""
import ctypes
import os
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any

from ._errors import Error, InputError, SolutionError

OK, BAD_INPUT, FAILED, RETRY = 0, 2, 3, 5

_RUN = (c_int, [c_void_p, c_void_p, c_void_p, POINTER(c_void_p), c_char_p])
_SIGNATURES: dict[str, tuple[Any, list[Any]]] = {
    "version": (c_char_p, []),
    "case_create": (c_void_p, []),
    "case_destroy": (None, [c_void_p]),
    "case_load": (c_int, [c_void_p, c_char_p, c_char_p]),
    "case_set": (c_int, [c_void_p, c_char_p, c_char_p, c_char_p]),
    "layer_run": _RUN,
    "point_run": _RUN,
    "stability_run": _RUN,
    "surface_run": _RUN,
    "result_destroy": (None, [c_void_p]),
    "result_summary": (c_char_p, [c_void_p]),
    "result_table_name": (c_char_p, [c_void_p, c_int]),
    "result_column_name": (c_char_p, [c_void_p, c_char_p, c_int]),
    "result_column": (POINTER(c_double), [c_void_p, c_char_p, c_char_p, POINTER(c_size_t)]),
    "material_create": (c_int, [c_void_p, POINTER(c_void_p), c_char_p]),
    "material_destroy": (None, [c_void_p]),
    "material_state_size": (c_size_t, [c_void_p]),
    "material_start": (None, [c_void_p, c_size_t, c_void_p]),
    "material_update": (c_int, [c_void_p, c_size_t] + 5 * [c_void_p] + [c_char_p]),
    "material_read": (c_int, [c_void_p, c_size_t, c_void_p, c_char_p, c_void_p, c_char_p]),
}

library = ctypes.CDLL(os.environ.get("GOUGE_LIBRARY")
                      or str(Path(__file__).with_name("libgouge.so")))
for _name, (_returned, _arguments) in _SIGNATURES.items():
    _function = getattr(library, "gouge_" + _name)
    _function.restype, _function.argtypes = _returned, _arguments


class Message:
    """A gouge_error."""

    def __init__(self) -> None:
        self.buffer = ctypes.create_string_buffer(1024)

    def __str__(self) -> str:
        return self.buffer.value.decode(errors="replace")

    def check(self, status: int) -> None:
        if status != OK:
            raise {BAD_INPUT: InputError, FAILED: SolutionError}.get(status, Error)(str(self))
