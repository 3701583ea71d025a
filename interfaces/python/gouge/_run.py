"""The commands as functions."""
import ctypes
import itertools
import json
import threading
import warnings
from typing import Any, Callable, Iterator, Mapping, Optional

import numpy as np

from ._case import Case, opened
from ._errors import GougeWarning, SolutionError
from ._library import Message, library
from ._result import Result, Table


def _names(name_at: Callable[..., Optional[bytes]], *owner: Any) -> Iterator[Any]:
    return itertools.takewhile(bool, (name_at(*owner, i) for i in itertools.count()))


def _copy_table(handle: ctypes.c_void_p, name: bytes) -> Table:
    table: Table = {}
    rows = ctypes.c_size_t()
    for column in _names(library.gouge_result_column_name, handle, name):
        values = library.gouge_result_column(handle, name, column, rows)
        table[column.decode()] = (np.frombuffer(bytearray(ctypes.string_at(values, 8 * rows.value)))
                                  if values else np.empty(0))
    return table


def _copy(handle: ctypes.c_void_p) -> Result:
    tables = {name.decode(): _copy_table(handle, name)
              for name in _names(library.gouge_result_table_name, handle)}
    if "fields" in tables:
        width = len(tables["profile"]["x_mm"])
        fields = {name: values.reshape(-1, width) for name, values in tables["fields"].items()}
        tables["fields"] = {**fields, "load": fields["load"][:, 0], "x_mm": fields["x_mm"][0]}
    return Result(json.loads(library.gouge_result_summary(handle)), tables)


def _call(function: Any, case: int, handle: ctypes.c_void_p, message: Message) -> int:
    """Runs in another thread, so that this one is free to receive Ctrl-C."""
    stop, done, status = ctypes.c_int(0), threading.Event(), []

    def work() -> None:
        try:
            status.append(function(case, library.gouge_progress_flag, ctypes.byref(stop), handle,
                                   message.buffer))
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


def _run(function: Any, case: Case, keys: Mapping[str, Any]) -> Result:
    handle, message = ctypes.c_void_p(), Message()
    try:
        with opened(case, keys) as opened_case:
            message.check(_call(function, opened_case, handle, message))
        result = _copy(handle)
    except SolutionError as error:
        error.result = _copy(handle) if handle else None
        raise
    finally:
        library.gouge_result_destroy(handle)
    for warning in result.summary["warnings"]:
        warnings.warn(warning, GougeWarning, stacklevel=3)
    return result


def layer(case: Case = None, **keys: Any) -> Result:
    """Shears a fault layer. `case` is a file or a mapping; keywords override its sections."""
    return _run(library.gouge_layer_run, case, keys)


def point(case: Case = None, **keys: Any) -> Result:
    """Runs a laboratory test on one material point. The arguments are as for `layer`."""
    return _run(library.gouge_point_run, case, keys)


def stability(case: Case = None, **keys: Any) -> Result:
    """Analyses the stability of one state. The arguments are as for `layer`."""
    return _run(library.gouge_stability_run, case, keys)


def surface(case: Case = None, **keys: Any) -> Result:
    """Computes yield surfaces and gradings. The arguments are as for `layer`."""
    return _run(library.gouge_surface_run, case, keys)
