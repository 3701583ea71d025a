"""Results, and the output folders that hold them."""
import html
import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import NDArray

from ._plot import plot
from ._plot_sweep import plot_sweep
from ._table import Table, read_csv, refuse

FORMAT = 1
TABLES = ("history", "profile", "sweep", "wavelength", "orientation", "surface", "surfaces",
          "critical_states", "section", "grading", "points", "yield_points", "curves", "nodes",
          "ensemble", "samples", "bands", "cells", "yield_surface", "events", "friction")


@dataclass(repr=False)
class Result:
    """`summary` is as in summary.json. A table maps column names to arrays, with NaN for a value
    that does not exist. result["B"] is short for result.history["B"]. A name ends with its unit,
    which is MPa, mm, s or K or is made of those; one without is a pure number."""

    summary: dict[str, Any]
    tables: dict[str, Table]
    documents: dict[str, str] = field(default_factory=dict)
    headline: str = ""

    @property
    def material(self) -> dict[str, Any]:
        """Of a calibration: a case that sets the material, as in gouge.layer(result.material).
        Its values are text with their units; those of its ensemble are in MPa, mm, s and rad."""
        case = dict(self.summary["calibrated"])
        if "ensemble" in self.tables:
            case["uncertainty"] = {"members": self.tables["ensemble"]}
        return case

    @property
    def history(self) -> Table:
        """A row for each output point. A column's name ends with its unit: MPa, mm, s or K."""
        return self.tables["history"]

    @property
    def profile(self) -> Table:
        """A layer's last fields against `x_mm`. A column's name ends with its unit."""
        return self.tables["profile"]

    @property
    def events(self) -> Table:
        """A row for each slip event of a layer that a spring or a stress drives, in MPa, mm, s and
        K. Its heat is in MPa mm, which is kJ/m2."""
        return self.tables["events"]

    @property
    def fields(self) -> Table:
        """`load` and `x_mm` are the axes; every other array has the shape (load, x), or
        (frame, node) for a specimen. An array's name ends with its unit: MPa, mm, s or K."""
        return self.tables["fields"]

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self.history[column]

    def __repr__(self) -> str:
        return (f"<gouge {self.summary['command']}: {self.summary['status']}, "
                f"tables {', '.join(self.tables)}>")

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        numbers = [f"{name:28}{value:.4g}" for name, value in self.summary.get("final", {}).items()
                   if isinstance(value, float)]
        notes = [self.summary.get("message"), *self.summary["warnings"]]
        return (f"<b>{html.escape(repr(self)[1:-1])}</b>"
                f"<pre>{html.escape(self.headline or chr(10).join(numbers))}</pre>"
                + "".join(f"<p>Warning: {html.escape(note)}</p>" for note in notes if note))

    def plot(self, *columns: str, x: Optional[str] = None, table: Optional[str] = None) -> Any:
        """A matplotlib figure of the main curves, or of some columns of a table against `x`.

        Each axis is in the unit that its label gives. A sweep is drawn against its first varied key
        that is a number, with a line for each value of the others, and with any intervals.
        """
        if self.summary["command"] == "sweep" and table in (None, "sweep"):
            return plot_sweep(self.tables["sweep"], self.summary.get("axes"), columns, x)
        return plot(self.summary["command"], self.tables, columns, x, table)

    def save(self, folder: Union[str, "os.PathLike[str]"], overwrite: bool = False) -> None:
        """Writes a folder that `load` and `gouge compare` read. Fields need h5py. With `overwrite`
        the results of an earlier run there are removed. Units stay as the names give them."""
        root = Path(folder)
        texts = {**self.documents, "summary.json": json.dumps(self.summary, indent=2) + "\n"}
        tables = {f"{name}.csv": table for name, table in self.tables.items()
                  if name != "fields" and f"{name}.csv" not in texts}
        if not overwrite and root.exists() and any(root.iterdir()):
            raise FileExistsError(f"{root} is not empty; pass overwrite=True to write there")
        try:
            fields: Optional[Table] = self.fields
        except KeyError:
            fields = None
        home = getattr(self.tables, "root", None)
        if root.exists() and not (home and root.samefile(home)):
            _remove_results(root)
        root.mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            (root / name).write_text(text, encoding="utf-8")
        for name, table in tables.items():
            table.write(root / name)
        if fields is None:
            return
        import h5py
        with h5py.File(root / "fields.h5", "w") as file:
            file.attrs["format"] = FORMAT
            file.update(fields)


def _remove_results(root: Path) -> None:
    """Removes what an earlier run wrote, so that a folder holds one run. Its material stays, as
    other cases may name it."""
    try:
        figures = json.loads((root / "summary.json").read_text(encoding="utf-8")).get("figures", [])
    except (OSError, ValueError):
        return
    names = [f"{name}.csv" for name in TABLES if name != "ensemble"]
    names += ["fields.h5", "fields.xdmf", "report.html", "failure.yaml", "summary.json"]
    stems = {Path(figure).stem for figure in figures}
    for path in [*(root / name for name in names),
                 *(path for path in root.glob("figures/*") if path.stem in stems)]:
        path.unlink(missing_ok=True)


def _read_file(path: Path) -> Table:
    with open(path, newline="", encoding="utf-8-sig") as file:
        return read_csv(file)


def load(folder: Union[str, "os.PathLike[str]"]) -> Result:
    """Reads an output folder of the program. A layer's fields need h5py. Units are those
    that the names end with: MPa, mm, s and K."""
    root = Path(folder)
    summary = json.loads((root / "summary.json").read_text(encoding="utf-8"))
    if summary["format"] > FORMAT:
        raise ValueError(f"{root} was written by a later version of Gouge")
    paths = [root / f"{name}.csv" for name in TABLES]
    tables = Tables({path.stem: _read_file(path) for path in paths if path.exists()})
    tables.root = root
    paths = [root / name for name in ("material.yaml", "failure.yaml", "case.yaml")]
    return Result(summary, tables, {path.name: path.read_text(encoding="utf-8")
                                    for path in paths if path.exists()})


class Tables(dict[str, Table]):
    """Reads a folder's fields, which may be large, only when they are asked for."""

    root: Optional[Path] = None

    def __missing__(self, name: str) -> Table:
        if name != "fields" or not self.root or not (self.root / "fields.h5").exists():
            refuse("table", name, self)
        import h5py
        with h5py.File(self.root / "fields.h5", "r") as file:
            self[name] = Table({key: file[key][()] for key in file if key != "frames"})
            for key in file.get("frames/0", ()):
                self[name][key] = np.array([file[f"frames/{frame}/{key}"]
                                            for frame in range(len(file["frames"]))])
        return self[name]
