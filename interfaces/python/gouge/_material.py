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
PLANE_COMPONENTS = 6
CHUNK = 2048  # points between chances for Ctrl-C


def _spread(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Array:
    given = np.asarray(values, dtype=np.float64)
    if given.shape not in (shape, shape[1:]) or not np.isfinite(given).all():
        raise InputError(f"{name} must be finite, of shape {shape} or {shape[1:]}; "
                         f"these have the shape {given.shape}")
    return np.ascontiguousarray(np.broadcast_to(given, shape))


def _at(array: Optional[NDArray[Any]], first: int = 0) -> Optional[int]:
    return None if array is None else int(array[first:].ctypes.data)


class Material:
    """`count` points of one material, all starting in the case's initial state.

    Compression is positive, in MPa and mm. The 18 components are the strain 11, 12, 13, 21, ...,
    33, and then the curvature. Copy `states` and assign it back to undo an update.
    `stresses` gives each point its own initial stress, and `energies` its own E_c.
    """

    def __init__(self, case: Case = None, count: int = 1, *, stresses: Optional[ArrayLike] = None,
                 energies: Optional[ArrayLike] = None, **keys: Any) -> None:
        self._handle, message = ctypes.c_void_p(), Message()
        with opened(case, keys) as handle:
            message.check(library.gouge_material_create(handle, self._handle, message.buffer))
        weakref.finalize(self, library.gouge_material_destroy, self._handle)
        self._states = np.empty((count, library.gouge_material_state_size(self._handle)))
        library.gouge_material_start(self._handle, count, self._states.ctypes.data)
        self._energies = None if energies is None else _spread("energies", energies, (count,))
        if stresses is not None:
            given = _spread("stresses", stresses, (count, COMPONENTS))
            message.check(library.gouge_material_start_at(
                self._handle, count, _at(given), _at(self._energies), _at(self._states),
                message.buffer))

    @property
    def states(self) -> Array:
        """A row for each point. Its entries are private, and in MPa, mm and g."""
        return self._states

    @states.setter
    def states(self, values: ArrayLike) -> None:
        self._states[...] = values

    def update(self, increments: ArrayLike, seconds: float = 0, plane: bool = False) -> Array:
        """Applies strain increments of shape (count, 18), and returns the stresses in MPa.

        Curvatures are in 1/mm, and couple stresses in MPa mm.
        With `plane` they are (count, 6): the strain 11, 12, 21, 22 and the curvature 31, 32.
        A material with a rate law needs the `seconds` that they take.
        """
        return self._update(increments, seconds, plane, False)[0]

    def update_with_tangent(self, increments: ArrayLike, seconds: float = 0,
                            plane: bool = False) -> tuple[Array, Array]:
        """As `update`, and also returns d stress[n, i] / d increment[n, j] at [n, i, j], which is
        in MPa for a stress by a strain."""
        return self._update(increments, seconds, plane, True)

    def __getitem__(self, name: str) -> Array:
        """A quantity of every point, named as in a point test's history: "B", "p_MPa", ...
        The name ends with its unit."""
        values, message = np.empty(len(self._states)), Message()
        message.check(library.gouge_material_read(
            self._handle, len(values), self._states.ctypes.data, name.encode(), values.ctypes.data,
            message.buffer))
        return values

    def _update(self, increments: ArrayLike, seconds: float, plane: bool,
                derive: bool) -> tuple[Array, Array]:
        count = len(self._states)
        size = PLANE_COMPONENTS if plane else COMPONENTS
        strains = _spread("increments", increments, (count, size))
        states, stresses = np.empty_like(self._states), np.empty((count, COMPONENTS))
        tangents = np.empty((count if derive else 0, size, size))
        causes, message, cause = np.zeros(count, dtype=np.intc), Message(), ""
        for first in range(0, count, CHUNK):
            status = library.gouge_material_step(
                self._handle, min(CHUNK, count - first), size,
                *(_at(array, first) for array in (self._states, strains, self._energies)), seconds,
                *(_at(array, first)
                  for array in (states, stresses, tangents if derive else None, causes)),
                message.buffer)
            if status != RETRY:
                message.check(status)
            elif not cause:
                cause = re.sub(r"^point \d+", f"point {(causes != 0).argmax()}", str(message))
        self._states[...] = states
        if cause:
            error = UpdateError(cause)
            error.failed = causes != 0
            error.causes = [library.gouge_material_cause(int(each)).decode() for each in causes]
            raise error
        return stresses, tangents
