"""The exceptions, which carry the library's messages."""
from typing import Optional

import numpy as np
from numpy.typing import NDArray

from ._result import Result


class Error(Exception):
    """Any error of Gouge."""


class InputError(Error, ValueError):
    """The case is refused, and nothing was computed."""


class SolutionError(Error):
    """The solution failed. `result` holds what was computed until then."""

    result: Optional[Result] = None


class UpdateError(Error):
    """A stress update failed. The points marked in `failed` keep their old state."""

    failed: NDArray[np.bool_]
    causes: list[str]  # of each point: "none", "tension", ...


class GougeWarning(UserWarning):
    """A warning from a run's summary."""
