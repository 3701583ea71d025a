"""Tables of results, and their CSV files."""
import csv
import difflib
from pathlib import Path
from typing import Any, Iterable, NoReturn

import numpy as np
from numpy.typing import NDArray


def refuse(kind: str, name: str, names: Iterable[str]) -> NoReturn:
    known = list(names)
    starting = [other for other in known if other.lower().startswith(str(name).lower())]
    nearest = starting[:5] or difflib.get_close_matches(str(name), known, 3, 0)
    raise KeyError(f"there is no {kind} {name!r}; the nearest are {', '.join(nearest)}")


class Table(dict[str, NDArray[Any]]):
    """Maps the names of columns to arrays, with NaN for a value that does not exist. A name ends
    with its unit (MPa, mm, s, K); one without is a pure number."""

    def __missing__(self, name: str) -> NDArray[Any]:
        refuse("column", name, self)

    def to_pandas(self) -> Any:
        """A DataFrame in the same units. A layer's fields get a row for each load and place."""
        import pandas
        if "x_mm" in self and any(values.ndim > 1 for values in self.values()):
            if self["x_mm"].ndim > 1:
                raise ValueError('the frames of a specimen are no table; use tables["nodes"]')
            spread = np.broadcast_arrays(*(values[:, None] if values.ndim == 1 and name != "x_mm"
                                           else values for name, values in self.items()))
            return pandas.DataFrame({name: values.ravel() for name, values in zip(self, spread)})
        return pandas.DataFrame(dict(self))

    def write(self, path: Path) -> None:
        """Writes the table as CSV, in the same units and to ten figures."""
        with open(path, "w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(self)
            for row in zip(*self.values()):
                writer.writerow(cell if isinstance(cell, str) else
                                "" if np.isnan(cell) else f"{cell:.10g}" for cell in row)


def _column(cells: list[str]) -> NDArray[Any]:
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return np.array(cells)


def read_csv(lines: Iterable[str]) -> Table:
    names, *rows = csv.reader(line for line in lines if not line.startswith("# format"))
    return Table({name: _column([row[i] for row in rows]) for i, name in enumerate(names)})
