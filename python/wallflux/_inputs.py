"""Turns a case that is a dict into TOML, in which names stand for its tables and images."""
from __future__ import annotations

import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import InputError
from ._result import Table

Keys = tuple[str, ...]

# A dict of arrays is a table only under a key that may name one, since `plate` and `region` look
# the same. Likewise a matrix is an image only under these keys, and elsewhere rows of numbers.
TABLE_KEYS = {"measured", "file", "map", "markers", "probes", "sensors", "entrainment",
              "frame_times", "h", "h_of_temperature", "temperature", "flux"}
TABLE_ENDINGS = ("_temperature", "_flux")
IMAGE_KEYS = {"frames", "image", "mask", "indication_times"}
IMAGE_PLACES = {("initial", "temperature"), ("baseline", "h")}
DEEPEST = 32


def quoted(text: str) -> str:
    return '"' + "".join(f"\\u{ord(c):04x}" if c in '"\\\x7f' or c < " " else c for c in text) + '"'


def is_array(value: Any) -> bool:
    return isinstance(value, (list, tuple, range)) or (
        hasattr(value, "__array__") and np.ndim(value) > 0)


def is_frame(value: Any) -> bool:
    """A pandas frame, or a NumPy array with named fields."""
    return (hasattr(value, "columns") and hasattr(value, "reset_index")) or (
        isinstance(value, np.ndarray) and value.dtype.names is not None)


def is_table(value: Any, key: str) -> bool:
    if is_frame(value) or isinstance(value, Table):
        return True
    return (isinstance(value, Mapping) and (key in TABLE_KEYS or key.endswith(TABLE_ENDINGS))
            and len(value) > 0 and not IMAGE_KEYS & set(value) and "file" not in value
            and all(is_array(column) and not is_frame(column) for column in value.values()))


def columns_of(table: Any) -> list[tuple[Any, Any]]:
    if isinstance(table, Table):
        return [(f"{name} [{table.units[name]}]" if table.units.get(name) else name, column)
                for name, column in table.items()]
    if isinstance(table, np.ndarray):
        return [(name, table[name]) for name in table.dtype.names or ()]
    if is_frame(table) and any(name is not None for name in table.index.names):
        table = table.reset_index()
    return list(table.items())


def numbers_of(column: Any) -> tuple[Any, str]:
    """The column as doubles with NaN for what is missing, and why it cannot be used."""
    if hasattr(column, "isna") and column.dtype.kind not in "mM":  # pandas has its own NA.
        column = column.astype(object).where(~column.isna(), np.nan)
    array = np.ma.asarray(column)
    unusable = np.full(array.shape, np.nan)
    if array.dtype.kind in "mM":
        return unusable, "holds dates or durations; give seconds as numbers"
    if array.dtype.kind not in "biuf" and not all(
            item is None or isinstance(item, numbers.Real) for item in array.compressed()):
        return unusable, "holds text or other things that are not real numbers; convert it"
    values = np.ma.filled(array.astype(float), np.nan)
    if np.isinf(values).any():
        return unusable, "holds an infinite value; put NaN where there is no reading"
    return values, ""


class Held:
    """The tables and images of one job. Images lie in files in memory until it is closed."""

    def __init__(self) -> None:
        self.columns: list[tuple[str, str, bytes, str]] = []
        self.images: dict[str, int] = {}
        self.names: set[str] = set()

    def __enter__(self) -> Held:
        return self

    def __exit__(self, *_: object) -> None:
        for descriptor in self.images.values():
            os.close(descriptor)

    def new_name(self, keys: Keys) -> str:
        name = "<" + ".".join(keys) + ">"
        if name in self.names:  # An override replaces it.
            name = f"{name[:-1]}, array {len(self.names) + 1}>"
        self.names.add(name)
        return name

    def table(self, table: Any, keys: Keys) -> str:
        name = self.new_name(keys)
        shapes = {}
        for header, column in columns_of(table):
            try:
                values, fault = numbers_of(column)
            except ValueError:
                raise InputError(f"{name}: the rows of the column {header} differ in length; "
                                 "give one number for each row") from None
            shapes[str(header)] = values.shape
            self.columns.append((name, str(header), values.tobytes(),
                                 fault and f'{name}: the column "{header}" {fault}'))
        if len(set(shapes.values())) > 1:
            raise InputError(f"{name}: its columns differ in shape, {shapes}; give each one value "
                             "for every row")
        if not shapes or 0 in next(iter(shapes.values())):
            raise InputError(f"{name}: the table is empty; give it columns and rows")
        return name

    def image(self, image: Any, keys: Keys) -> str:
        name = self.new_name(keys)
        try:
            array = np.asanyarray(image)
        except ValueError:
            array = np.array(None)
        if array.dtype.kind not in "biuf" or array.ndim < 2:
            raise InputError(f"{name}: is not an array of real numbers by row and column, or by "
                             "frame, row and column; convert it")
        if np.ma.is_masked(array):
            array = np.ma.filled(array.astype("float32"), 0 if keys[-1] == "mask" else np.nan)
        self.images[name] = os.memfd_create("wallflux-image")
        with open(self.images[name], "wb", closefd=False) as stream:
            np.save(stream, np.ascontiguousarray(array))
        return name

    def toml(self, value: Any, keys: Keys, key: str = "") -> str:
        """One value on one line. `key` is the last of `keys` that is not a place in a list."""
        key = key or keys[-1]
        if len(keys) > DEEPEST:
            raise InputError(f"case: {'.'.join(keys[:4])}: the case holds itself; copy that part")
        if is_array(value) and (key in IMAGE_KEYS or (keys[-2:] in IMAGE_PLACES
                                                      and not isinstance(value, (list, tuple)))):
            return quoted(self.image(value, keys))
        if is_table(value, key):
            return quoted(self.table(value, keys))
        if isinstance(value, Mapping):
            return "{" + ", ".join(self.entries(value, keys)) + "}"
        if is_array(value):
            items = np.ma.asarray(value).tolist() if hasattr(value, "__array__") else value
            return "[" + ", ".join(self.toml(item, (*keys, str(index)), key)
                                   for index, item in enumerate(items)) + "]"
        if isinstance(value, (np.generic, np.ndarray)):
            value = value.item()
        if isinstance(value, bool):
            return "true" if value else "false"
        if isinstance(value, numbers.Integral) and abs(int(value)) < 2**63:
            return str(int(value))
        if isinstance(value, numbers.Real):
            return repr(float(value))
        if isinstance(value, (str, os.PathLike)):
            return quoted(os.fspath(value))
        raise InputError(f"case: {'.'.join(keys)} = {value!r:.60}: a case cannot hold this; give a "
                         "number, a text, a list, a dict or an array")

    def entries(self, section: Mapping[Any, Any], keys: Keys) -> list[str]:
        """A key whose value is None is left out."""
        return [f"{quoted(str(key))} = {self.toml(value, (*keys, str(key)))}"
                for key, value in section.items() if value is not None]
