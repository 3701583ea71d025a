"""From Python values to a case."""
import os
from contextlib import contextmanager
from typing import Any, Iterator, Mapping, Optional, Union

import numpy as np

from ._errors import InputError
from ._library import Message, library

Case = Union[str, "os.PathLike[str]", Mapping[str, Any], None]


def _text(value: Any) -> str:
    return str(value).lower() if isinstance(value, (bool, np.bool_)) else str(value)


def _cleared(table: str) -> list[tuple[str, None]]:
    """Forgets the file or the data that a table had."""
    return [(table, None), (f"{table}.file", None), (f"{table}.data", None)]


def _flatten(key: str, value: Any) -> Iterator[tuple[str, Optional[str]]]:
    if hasattr(value, "columns"):  # a DataFrame
        yield from _cleared(key)
        value = {"data": {name: value[name] for name in value.columns}}
    elif hasattr(value, "__array__") and np.ndim(value):
        value = np.asarray(value).tolist()
    if isinstance(value, Mapping):
        for name, member in value.items():
            yield from _flatten(f"{key}.{name}" if key else name, member)
    elif not isinstance(value, (list, tuple, range)):
        yield key, None if value is None else _text(value)
    elif any(isinstance(item, Mapping) or hasattr(item, "columns") for item in value):
        yield key, None  # a list replaces a list
        for position, item in enumerate(value, 1):
            yield from _flatten(f"{key}.{position}", item)
    else:
        cells = ".data." in key  # of a table, where a label may have a comma
        yield key, ", ".join(_text(item).replace(",", ";") or "-" if cells else _text(item)
                             for item in value)


@contextmanager
def opened(case: Case, keys: Mapping[str, Any]) -> Iterator[int]:
    """A gouge_case from a file or a mapping, and then further keys."""
    handle, message = library.gouge_case_create(), Message()
    if not handle:
        raise MemoryError
    try:
        if case is not None and not isinstance(case, Mapping):
            message.check(library.gouge_case_load(handle, os.fsencode(case), message.buffer))
        first = case if isinstance(case, Mapping) else {}
        for key, text in [*_flatten("", first), *_flatten("", keys)]:
            if "\0" in key + (text or ""):
                raise InputError(f"{key!r}: a key or value holds a null character")
            value = None if text is None else os.fsencode(text)
            message.check(library.gouge_case_set(handle, key.encode(), value, message.buffer))
        yield handle
    finally:
        library.gouge_case_destroy(handle)
