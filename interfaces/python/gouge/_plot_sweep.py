"""The figure of a sweep, as its report has it."""
import re
from typing import Any, Mapping, Optional, Sequence

import numpy as np
from numpy.typing import NDArray

from ._table import Table

# The report's palette, which is safe for colour-blind readers.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#999999", "#000000"]
MOST_PANELS = 8

Axis = Mapping[str, Any]


def _typeset(label: str) -> str:
    """From gnuplot's subscripts and superscripts to matplotlib's."""
    plain = label.replace("@", "").replace("\\", "")
    return re.sub(r"([_^])\{([^}]*)\}", r"$\1\\mathrm{\2}$", plain)


def _known(table: Table, name: str) -> bool:
    values = table[name]
    return values.dtype.kind == "f" and bool(np.nan_to_num(values).any())


def _guess_axes(table: Table) -> dict[str, list[Axis]]:
    """For a folder whose summary does not say: the varied keys stand before the status."""
    names = list(table)
    status = names.index("status")
    results = [name for name in names[status:] if _known(table, name)][:MOST_PANELS]
    return {"varied": [{"column": name} for name in names[1:status]],
            "results": [{"column": name} for name in results]}


def _shown(table: Table, key: Axis) -> NDArray[Any]:
    values = table[key["column"]]
    angles = key.get("unit") == "rad" and values.dtype.kind == "f"
    return np.asarray(np.degrees(values) if angles else values)


def _line_labels(table: Table, others: Sequence[Axis]) -> NDArray[Any]:
    """For each run, the values of the other keys in words."""
    parts = []
    for key in others:
        symbol = _typeset(key.get("symbol", key["column"]))
        unit = key.get("unit", "").replace("rad", "deg")
        parts.append([f"{symbol} = {value}" if isinstance(value, str)
                      else f"{symbol} = {value:.4g} {unit}".strip()
                      for value in _shown(table, key)])
    return np.array([", ".join(row) for row in zip(*parts)] or [""] * len(table["run"]))


def _draw(axes: Any, table: Table, column: str, x: NDArray[Any], labels: NDArray[Any]) -> None:
    y, done = table[column], table["status"] == "done"
    lines = list(dict.fromkeys(labels))
    joined = len(lines) <= len(COLOURS)
    for label, colour in zip(lines if joined else [""], COLOURS):
        runs = np.flatnonzero((labels == label) | (not joined))
        runs = runs[np.argsort(x[runs], kind="stable")] if x.dtype.kind == "f" else runs
        axes.plot(x[runs], np.where(done, y, np.nan)[runs], "o-" if joined else "o", color=colour,
                  markersize=4, label=label or None)
        if f"intervals.{column}.low" in table:
            axes.vlines(x[runs], table[f"intervals.{column}.low"][runs],
                        table[f"intervals.{column}.high"][runs], color=colour)
    warned = done & np.array([isinstance(words, str) and words != "" for words in table["message"]])
    foot = np.where(np.isnan(y), np.fmin.reduce(y), y)
    for runs, marker, label in ((warned, "s", "Warned"), (~done, "x", "Failed")):
        if runs.any():
            axes.plot(x[runs], (foot if label == "Failed" else y)[runs], marker, color="black",
                      fillstyle="none", markersize=8, label=label)


def plot_sweep(table: Table, given: Optional[Mapping[str, list[Axis]]], columns: Sequence[str],
               x: Optional[str]) -> Any:
    import matplotlib.pyplot as plt
    varied, results = ((given or _guess_axes(table))[part] for part in ("varied", "results"))
    known = {axis["column"]: axis for axis in [*varied, *results]}
    numbers = (key["column"] for key in varied
               if _known(table, key["column"]) and len(set(table[key["column"]])) > 1)
    x = x or next(numbers, varied[0]["column"])
    across = known.get(x, {"column": x})
    shown = list(columns) or [axis["column"] for axis in results if _known(table, axis["column"])]
    labels = _line_labels(table, [key for key in varied if key["column"] != x])
    rows, wide = max(1, (len(shown) + 1) // 2), min(2, max(1, len(shown)))
    figure = plt.figure(figsize=(4.5 * wide, 3 * rows + 0.4), layout="constrained")
    for index, column in enumerate(shown, 1):
        axes = figure.add_subplot(rows, wide, index, xlabel=_typeset(across.get("label", x)),
                                  ylabel=_typeset(known.get(column, {}).get("label", column)))
        _draw(axes, table, column, _shown(table, across), labels)
        if across.get("log"):
            axes.set_xscale("log")
        if "permeability" in column:
            axes.set_yscale("log")
            low, high = axes.get_ylim()
            axes.set_ylim(min(low, high / 3), max(high, low * 3))
    entries = figure.axes[0].get_legend_handles_labels() if shown else ([], [])
    if entries[1]:
        figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - 0.3 * (
            (len(entries[1]) + 3) // 4) / figure.get_figheight()))
        figure.legend(*entries, loc="upper center", ncol=4, frameon=False)
    return figure
