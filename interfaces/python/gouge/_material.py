"""The batched stress update."""
import ctypes
import re
import weakref
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._case import Case, opened
from ._errors import InputError, UpdateError
from ._library import RETRY, Message, library

Array = NDArray[np.float64]
COMPONENTS = 18
CHUNK = 2048  # points between chances for Ctrl-C


class Material:
    """`count` points of one material, all starting in the case's initial state.

    Compression is positive, in MPa and mm. The 18 components are the strain 11, 12, 13, 21, ...,
    33, and then the curvature. Copy `states` and assign it back to undo an update.
    """

    def __init__(self, case: Case = None, count: int = 1, **keys: Any) -> None:
        self._handle, message = ctypes.c_void_p(), Message()
        with opened(case, keys) as handle:
            message.check(library.gouge_material_create(handle, self._handle, message.buffer))
        weakref.finalize(self, library.gouge_material_destroy, self._handle)
        self._states = np.empty((count, library.gouge_material_state_size(self._handle)))
        library.gouge_material_start(self._handle, count, self._states.ctypes.data)

    @property
    def states(self) -> Array:
        return self._states

    @states.setter
    def states(self, values: ArrayLike) -> None:
        self._states[...] = values

    def update(self, increments: ArrayLike) -> Array:
        """Applies strain increments of shape (count, 18), and returns the stresses."""
        return self._update(increments, None)

    def update_with_tangent(self, increments: ArrayLike) -> tuple[Array, Array]:
        """As `update`, and also returns d stress[n, i] / d increment[n, j] at [n, i, j]."""
        tangents = np.empty((len(self._states), COMPONENTS, COMPONENTS))
        return self._update(increments, tangents), tangents

    def __getitem__(self, name: str) -> Array:
        """A quantity of every point, named as in a point test's history: "B", "p_MPa", ..."""
        values, message = np.empty(len(self._states)), Message()
        message.check(library.gouge_material_read(
            self._handle, len(values), self._states.ctypes.data, name.encode(), values.ctypes.data,
            message.buffer))
        return values

    def _update(self, increments: ArrayLike, tangents: Optional[Array]) -> Array:
        shape = (len(self._states), COMPONENTS)
        given = np.asarray(increments, dtype=np.float64)
        if given.shape not in (shape, shape[1:]) or not np.isfinite(given).all():
            raise InputError(f"increments must be finite, of shape {shape} or {shape[1:]}; "
                             f"these have the shape {given.shape}")
        strains = np.ascontiguousarray(np.broadcast_to(given, shape))
        states, stresses = self._states.copy(), np.empty(shape)
        failed, message, cause = np.zeros(shape[0], dtype=np.intc), Message(), ""
        for first in range(0, shape[0], CHUNK):
            parts = [None if array is None else array[first:].ctypes.data
                     for array in (states, strains, stresses, tangents, failed)]
            status = library.gouge_material_update(self._handle, min(CHUNK, shape[0] - first),
                                                   *parts, message.buffer)
            if status != RETRY:
                message.check(status)
            elif not cause:
                cause = re.sub(r"^point \d+", f"point {failed.argmax()}", str(message))
        self._states[...] = states
        if cause:
            error = UpdateError(cause)
            error.failed = failed != 0
            raise error
        return stresses
