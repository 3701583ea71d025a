"""Quick figures of a result, with matplotlib."""
from typing import Any, Mapping, Optional, Sequence

import numpy as np

from ._table import Table

# For each command: its table, the column across, and those that are drawn if they vary.
USUAL = {
    "layer": ("history", "slip_mm", ["tau21_MPa", "B_max", "permeability_min", "band_width_mm",
                                     "pore_pressure_rise_MPa", "temperature_rise_K"]),
    "point": ("history", "load", ["q_MPa", "p_MPa", "eps_v", "B", "permeability_ratio"]),
    "specimen": ("history", "load", ["deviator_MPa", "tau21_MPa", "eps_v", "B_max",
                                     "permeability_min"]),
    "calibrate": ("surface", "p_MPa", ["q_MPa"]),
    "surface": ("surfaces", "p_MPa", ["q_MPa"]),
}


def _varies(values: Any) -> bool:
    if values.dtype.kind != "f":
        return False
    return len(np.unique(values[np.isfinite(values)].round(12))) > 1


def plot(command: str, tables: Mapping[str, Table], columns: Sequence[str], x: Optional[str],
         name: Optional[str]) -> Any:
    import matplotlib.pyplot as plt
    usual, across, drawn = USUAL[command] if command in USUAL else ("", "", [""])
    if not name:
        name = next((each for each in (usual, *tables) if each in tables), "history")
    table = tables[name]
    if name == "friction":
        usual, across, drawn = name, "displacement_mm", ["friction"]
    if command == "point" and "time_s" in table:
        across, drawn = "time_s", ["load", *drawn]
    if name == "history" and "events" in tables:
        across, drawn = "time_s", ["friction", "velocity_mm_per_s", "slip_mm", "slip_width_mm",
                                   "pore_pressure_rise_MPa", "temperature_rise_K"]
    if name != usual or across not in table:
        names = [key for key in table if key not in ("run", "done") and _varies(table[key])]
        across, drawn = names[0], names[1:7]
    x = x or across
    shown = list(columns) or [key for key in drawn if key in table and _varies(table[key])]
    wide = min(2, len(shown))
    figure = plt.figure(figsize=(4.5 * wide, 3 * ((len(shown) + 1) // 2)), layout="constrained")
    for index, column in enumerate(shown, 1):
        axes = figure.add_subplot((len(shown) + 1) // 2, wide, index, xlabel=x, ylabel=column)
        joined = name in ("history", "profile", "surface", "friction")
        axes.plot(table[x], table[column], "-" if joined else ".")
        if name == column == "friction":
            axes.plot(table[x], table["model_friction"])
        if "permeability" in column or (column == "velocity_mm_per_s" and "events" in tables):
            axes.set_yscale("log")
        if name == "history" and f"{column}_low" in tables.get("bands", {}):
            bands = tables["bands"]
            axes.fill_between(np.interp(bands["load"], table["load"], table[x]),
                              bands[f"{column}_low"], bands[f"{column}_high"], alpha=0.25)
        if name == "surface" and "yield_points" in tables:
            axes.plot(tables["yield_points"]["p_MPa"], tables["yield_points"]["q_MPa"], "o")
        if name == "surface" and "peak_points" in tables:
            axes.plot(tables["peak_envelope"]["p_MPa"], tables["peak_envelope"]["q_MPa"], "k-")
            axes.plot(tables["peak_points"]["p_MPa"], tables["peak_points"]["q_MPa"], "ks")
    return figure
