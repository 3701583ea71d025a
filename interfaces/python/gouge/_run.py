"""The commands as functions."""
import ctypes
import io
import itertools
import json
import threading
import warnings
from typing import Any, Callable, Iterator, Mapping, Optional

import numpy as np
from numpy.typing import NDArray

from ._case import Case, opened
from ._errors import GougeWarning, SolutionError
from ._library import Message, library
from ._result import Result, Tables
from ._table import Table, read_csv


def _names(name_at: Callable[..., Optional[bytes]], *owner: Any) -> Iterator[Any]:
    return itertools.takewhile(bool, (name_at(*owner, i) for i in itertools.count()))


def _copy_table(handle: ctypes.c_void_p, name: bytes) -> Table:
    table = Table()
    rows = ctypes.c_size_t()
    for column in _names(library.gouge_result_column_name, handle, name):
        values = library.gouge_result_column(handle, name, column, rows)
        table[column.decode()] = (np.frombuffer(bytearray(ctypes.string_at(values, 8 * rows.value)))
                                  if values else np.empty(0))
    return table


def _as_frames(rows: Table, x: NDArray[Any]) -> Table:
    """Arrays of the shape (load, x). All stand on the last mesh, as in fields.h5."""
    frames = {name: values.reshape(-1, len(x)) for name, values in rows.items()}
    load, meshes = frames.pop("load")[:, 0], frames.pop("x_mm")
    for frame in np.flatnonzero((meshes != x).any(axis=1)):
        for values in frames.values():
            values[frame] = np.interp(x, meshes[frame], values[frame])
    return Table(load=load, x_mm=x.copy(), **frames)


def copy_result(handle: ctypes.c_void_p) -> Result:
    tables = Tables({name.decode(): _copy_table(handle, name)
                     for name in _names(library.gouge_result_table_name, handle)})
    if "fields" in tables:
        tables["fields"] = _as_frames(tables["fields"], tables["profile"]["x_mm"])
    documents = {name.decode(): library.gouge_result_document(handle, name).decode()
                 for name in _names(library.gouge_result_document_name, handle)}
    for name, text in documents.items():
        if name.endswith(".csv"):
            tables[name.removesuffix(".csv")] = read_csv(io.StringIO(text))
    headline = documents.pop("headline.txt", "")
    return Result(json.loads(library.gouge_result_summary(handle)), tables, documents, headline)


def _call(name: str, case: int, handle: ctypes.c_void_p, message: Message) -> int:
    """Runs in another thread, so that this one is free to receive Ctrl-C."""
    stop, done, status = ctypes.c_int(0), threading.Event(), []

    def work() -> None:
        try:
            status.append(library.gouge_run(name.encode(), case, library.gouge_progress_flag,
                                            ctypes.byref(stop), handle, message.buffer))
        finally:
            done.set()

    worker = threading.Thread(target=work)
    try:
        worker.start()
        while not done.wait(0.1):
            pass
    finally:
        stop.value = 1
        # The case is freed after this, so the run has to end first, whatever else arrives.
        while worker.ident is not None and not done.is_set():
            try:
                done.wait()
            except KeyboardInterrupt:
                pass
    return int(status[0])


def _run(name: str, case: Case, keys: Mapping[str, Any]) -> Result:
    handle, message = ctypes.c_void_p(), Message()
    try:
        with opened(case, keys) as opened_case:
            status = _call(name, opened_case, handle, message)
            if handle:
                library.gouge_result_describe(handle, opened_case, None)
            message.check(status)
        result = copy_result(handle)
    except SolutionError as error:
        error.result = copy_result(handle) if handle else None
        raise
    finally:
        library.gouge_result_destroy(handle)
    for warning in result.summary["warnings"]:
        warnings.warn(warning, GougeWarning, stacklevel=3)
    return result


def run(analysis: str, case: Case = None, **keys: Any) -> Result:
    """Runs any of ANALYSES by its name. The other arguments are as for `layer`, in MPa, mm
    and s."""
    return _run(analysis, case, keys)


def layer(case: Case = None, **keys: Any) -> Result:
    """Shears a fault layer. `case` is a file or a mapping; keywords override its sections.

    Bare numbers are in MPa, mm and s, with compression positive, and permeability is in m2. Text
    may carry another unit, as in "1 m/s"; angles and temperatures must. `gouge --keys` lists all.
    A name in the result ends with its unit.
    """
    return _run("layer", case, keys)


def point(case: Case = None, **keys: Any) -> Result:
    """Runs a laboratory test on one material point.

    The arguments are as for `layer`, in MPa, mm and s.
    """
    return _run("point", case, keys)


def specimen(case: Case = None, **keys: Any) -> Result:
    """Loads a specimen in 2D or 3D. Its final fields are tables["nodes"].

    The arguments are as for `layer`, in MPa, mm and s.
    It needs the program gouge-specimen on the PATH, or at GOUGE_SPECIMEN.
    """
    return _run("specimen", case, keys)


def stability(case: Case = None, **keys: Any) -> Result:
    """Analyses the stability of one state.

    The arguments are as for `layer`, in MPa, mm and s.
    """
    return _run("stability", case, keys)


def surface(case: Case = None, **keys: Any) -> Result:
    """Computes yield surfaces and gradings.

    The arguments are as for `layer`, in MPa, mm and s.
    """
    return _run("surface", case, keys)


def calibrate(case: Case = None, **keys: Any) -> Result:
    """Fits a material to laboratory data. The result's `material` is a case that sets it.

    A table is a file, or {"data": {heading: array}}, or a pandas DataFrame.
    Headings give the units of their columns. Parameters come out in MPa, mm, s and rad.
    """
    return _run("calibrate", case, keys)


def sweep(case: Case = None, **keys: Any) -> Result:
    """Runs a command over many values, on solver={"threads": N}. See tables["sweep"].

    The arguments are as for `layer`. The table has the varied keys in MPa, mm, s and rad.
    """
    return _run("sweep", case, keys)


ANALYSES = tuple(name.decode() for name in _names(library.gouge_analysis_name))
