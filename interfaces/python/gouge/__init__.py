"""Fault formation in crushable rock and sand by Cosserat Breakage Mechanics.

    result = gouge.layer(initial={"p0": 150}, loading={"hold": "normal-stress"})
    result.summary["onset"]["band_width_mm"], result.history["tau21_MPa"]
"""
from ._errors import Error, GougeWarning, InputError, SolutionError, UpdateError
from ._fault import Fault
from ._library import library as _loaded
from ._material import Material
from ._result import Result, load
from ._run import ANALYSES, calibrate, layer, point, run, specimen, stability, surface, sweep
from ._table import Table

__version__: str = _loaded.gouge_version().decode()
__all__ = ["ANALYSES", "Error", "Fault", "GougeWarning", "InputError", "Material", "Result",
           "SolutionError", "Table", "UpdateError", "calibrate", "layer", "load", "point", "run",
           "specimen", "stability", "surface", "sweep"]
