"""A layer that the user's own code steps."""
import ctypes
import math
import warnings
import weakref
from typing import Any, Optional

from ._case import Case, opened
from ._errors import GougeWarning, InputError
from ._library import Message, library
from ._result import Result
from ._run import copy_result
from ._table import Table


def _given(name: str, value: Optional[float]) -> float:
    if value is not None and math.isnan(value):
        raise InputError(f"{name} is not a number; None keeps the last value")
    return math.nan if value is None else value


class Fault:
    """A layer as the friction law of a spring-slider, earthquake-cycle or rupture code.

    The arguments are as for `layer`. The stages before the case's first shear are run at once, and
    that stage gives only its `hold`. Units are MPa, mm, s and K, and compression is positive.
    `fault["temperature_rise_K"]` is the present value of any column of a layer's history.
    """

    def __init__(self, case: Case = None, **keys: Any) -> None:
        handle, message = ctypes.c_void_p(), Message()
        with opened(case, keys) as opened_case:
            message.check(library.gouge_fault_create(opened_case, handle, message.buffer))
        self._own(handle)
        self._warned: set[str] = set()
        self._warn()

    def step(self, seconds: float, slip: float, normal_stress: Optional[float] = None,
             pore_pressure: Optional[float] = None) -> float:
        """Slides evenly by `slip` mm in `seconds` s, and returns the shear stress then, in MPa.

        Meanwhile the total `normal_stress` less the initial pore pressure, and the rise of
        `pore_pressure` on drained walls, go evenly to these values in MPa. None keeps the last.
        A step of any length takes its own substeps. If it raises, the fault is as it was.
        """
        stress, message = ctypes.c_double(), Message()
        message.check(library.gouge_fault_step(
            self._handle, seconds, slip, _given("normal_stress", normal_stress),
            _given("pore_pressure", pore_pressure), stress, message.buffer))
        self._warn()
        return stress.value

    def copy(self) -> "Fault":
        """An independent fault in the same state, to iterate on a step or to go back to."""
        handle, message = ctypes.c_void_p(), Message()
        message.check(library.gouge_fault_copy(self._handle, handle, message.buffer))
        twin = object.__new__(type(self))
        twin._own(handle)
        twin._warned = self._warned
        return twin

    def __copy__(self) -> "Fault":
        return self.copy()

    def __deepcopy__(self, memo: dict[int, Any]) -> "Fault":
        return self.copy()

    def __getitem__(self, column: str) -> float:
        """The present value of a column of the history, in the unit that its name ends with."""
        value, message = ctypes.c_double(), Message()
        if library.gouge_fault_read(self._handle, column.encode(), value, message.buffer):
            raise KeyError(str(message))
        return value.value

    @property
    def profile(self) -> Table:
        """The fields across the layer against `x_mm`, each in the unit that its name ends with."""
        return self._result().profile

    def _own(self, handle: ctypes.c_void_p) -> None:
        self._handle = handle
        weakref.finalize(self, library.gouge_fault_destroy, handle)

    def _result(self) -> Result:
        handle, message = ctypes.c_void_p(), Message()
        try:
            message.check(library.gouge_fault_result(self._handle, handle, message.buffer))
            return copy_result(handle)
        finally:
            library.gouge_result_destroy(handle)

    def _warn(self) -> None:
        """Gives each warning once, among a fault and its copies."""
        if library.gouge_fault_warnings(self._handle) <= len(self._warned):
            return
        for warning in self._result().summary["warnings"]:
            if warning not in self._warned:
                self._warned.add(warning)
                warnings.warn(warning, GougeWarning, stacklevel=3)
