"""Results, and the output folders that hold them."""
import csv
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

Table = dict[str, NDArray[Any]]
FORMAT = 1
TABLES = ("history", "profile", "sweep", "wavelength", "orientation", "surface", "surfaces",
          "critical_states", "section", "grading", "points", "yield_points", "curves")


@dataclass(repr=False)
class Result:
    """`summary` is as in summary.json. A table maps column names to arrays, with NaN for a value
    that does not exist. result["B"] is short for result.history["B"]."""

    summary: dict[str, Any]
    tables: dict[str, Table]

    @property
    def history(self) -> Table:
        return self.tables["history"]

    @property
    def profile(self) -> Table:
        return self.tables["profile"]

    @property
    def fields(self) -> Table:
        """`load` and `x_mm` are the axes; every other array has the shape (load, x)."""
        return self.tables["fields"]

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self.history[column]

    def __repr__(self) -> str:
        return (f"<gouge {self.summary['command']}: {self.summary['status']}, "
                f"tables {', '.join(self.tables)}>")


def _column(cells: list[str]) -> NDArray[Any]:
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return np.array(cells)


def _read_csv(path: Path) -> Table:
    with open(path, newline="", encoding="utf-8-sig") as file:
        names, *rows = csv.reader(file)
    return {name: _column([row[i] for row in rows]) for i, name in enumerate(names)}


def load(folder: Union[str, "os.PathLike[str]"]) -> Result:
    """Reads an output folder of the program. A layer's fields need h5py."""
    root = Path(folder)
    summary = json.loads((root / "summary.json").read_text(encoding="utf-8"))
    if summary["format"] > FORMAT:
        raise ValueError(f"{root} was written by a later version of Gouge")
    paths = [root / f"{name}.csv" for name in TABLES]
    tables = _Tables({path.stem: _read_csv(path) for path in paths if path.exists()})
    tables.root = root
    return Result(summary, tables)


class _Tables(dict[str, Table]):
    """Reads the fields, which may be large, only when they are asked for."""

    root: Path

    def __missing__(self, name: str) -> Table:
        if name != "fields" or not (self.root / "fields.h5").exists():
            raise KeyError(name)
        import h5py
        with h5py.File(self.root / "fields.h5", "r") as file:
            self[name] = {key: file[key][()] for key in file}
        return self[name]
