"""The C API through ctypes, which releases the GIL during every call."""
import ctypes
import os
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any

from ._errors import Error, InputError, SolutionError

OK, BAD_INPUT, FAILED, RETRY = 0, 2, 3, 5

_SIGNATURES: dict[str, tuple[Any, list[Any]]] = {
    "version": (c_char_p, []),
    "case_create": (c_void_p, []),
    "case_destroy": (None, [c_void_p]),
    "case_load": (c_int, [c_void_p, c_char_p, c_char_p]),
    "case_set": (c_int, [c_void_p, c_char_p, c_char_p, c_char_p]),
    "analysis_name": (c_char_p, [c_int]),
    "run": (c_int, [c_char_p, c_void_p, c_void_p, c_void_p, POINTER(c_void_p), c_char_p]),
    "result_describe": (c_int, [c_void_p, c_void_p, c_char_p]),
    "result_destroy": (None, [c_void_p]),
    "result_summary": (c_char_p, [c_void_p]),
    "result_table_name": (c_char_p, [c_void_p, c_int]),
    "result_column_name": (c_char_p, [c_void_p, c_char_p, c_int]),
    "result_column": (POINTER(c_double), [c_void_p, c_char_p, c_char_p, POINTER(c_size_t)]),
    "result_document_name": (c_char_p, [c_void_p, c_int]),
    "result_document": (c_char_p, [c_void_p, c_char_p]),
    "material_create": (c_int, [c_void_p, POINTER(c_void_p), c_char_p]),
    "material_destroy": (None, [c_void_p]),
    "material_state_size": (c_size_t, [c_void_p]),
    "material_start": (None, [c_void_p, c_size_t, c_void_p]),
    "material_start_at": (c_int, [c_void_p, c_size_t] + 3 * [c_void_p] + [c_char_p]),
    "material_step": (c_int, [c_void_p, c_size_t, c_int] + 3 * [c_void_p] + [c_double]
                      + 4 * [c_void_p] + [c_char_p]),
    "fault_create": (c_int, [c_void_p, POINTER(c_void_p), c_char_p]),
    "fault_copy": (c_int, [c_void_p, POINTER(c_void_p), c_char_p]),
    "fault_destroy": (None, [c_void_p]),
    "fault_step": (c_int, [c_void_p] + 4 * [c_double] + [POINTER(c_double), c_char_p]),
    "fault_read": (c_int, [c_void_p, c_char_p, POINTER(c_double), c_char_p]),
    "fault_result": (c_int, [c_void_p, POINTER(c_void_p), c_char_p]),
    "fault_warnings": (c_int, [c_void_p]),
    "material_cause": (c_char_p, [c_int]),
    "material_read": (c_int, [c_void_p, c_size_t, c_void_p, c_char_p, c_void_p, c_char_p]),
}

library = ctypes.CDLL(os.environ.get("GOUGE_LIBRARY")
                      or str(next(Path(__file__).parent.glob("libgouge.*"), "libgouge.so")))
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
