"""Reads the .vtu files that wallflux writes: XML, and then the arrays' raw bytes."""
from __future__ import annotations

import dataclasses
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

# By VTK's number, with meshio's names.
CELL_KINDS = {1: "vertex", 3: "line", 5: "triangle", 9: "quad", 10: "tetra", 12: "hexahedron",
              21: "line3", 22: "triangle6", 24: "tetra10", 28: "quad9", 29: "hexahedron27",
              32: "wedge18"}


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """A surface or a solid with its fields, in SI. If they change in time, these are the last.

    Attributes:
        points: One row of x, y and z for each point.
        cells: By kind, such as "quad9": one row of points for each cell, in VTK's order.
        point_data: Fields with a value, or a row, for each point.
        cell_data: Fields with a value for each cell, kind after kind as in `cells`.
    """

    points: NDArray[Any]
    cells: dict[str, NDArray[Any]]
    point_data: dict[str, NDArray[Any]]
    cell_data: dict[str, NDArray[Any]]

    def __repr__(self) -> str:
        cells = "".join(f", {len(rows)} {kind}" for kind, rows in self.cells.items())
        return f"<Mesh of {len(self.points)} points{cells}: {[*self.point_data, *self.cell_data]}>"


Mesh.__module__ = "wallflux"


def read_mesh(file: Path) -> Mesh:
    head, _, rest = file.read_bytes().partition(b'<AppendedData encoding="raw">')
    root = ElementTree.fromstring(head + b"</VTKFile>")
    if root.get("compressor") or root.get("header_type") != "UInt64":
        raise ValueError("another program has saved it")
    start = rest.index(b"_") + 1

    def arrays(part: str) -> dict[str, NDArray[Any]]:
        found = {}
        for array in root.iterfind(f".//Piece/{part}/DataArray"):
            offset = start + int(array.attrib["offset"])
            kind = np.dtype(array.attrib["type"].lower())
            length = int(np.frombuffer(rest, "<u8", 1, offset)[0]) // kind.itemsize
            values = np.frombuffer(rest, kind, length, offset + 8).copy()
            width = int(array.get("NumberOfComponents", 1))
            found[array.get("Name", "")] = values.reshape(-1, width) if width > 1 else values
        return found

    cells = arrays("Cells")
    types, ends = cells["types"], cells["offsets"]
    sizes = np.diff(ends, prepend=0)
    kinds = {}
    for number in np.unique(types):
        own = types == number
        kinds[CELL_KINDS[number]] = cells["connectivity"][
            ends[own, None] + np.arange(-sizes[own][0], 0)]
    order = np.argsort(types, kind="stable")
    return Mesh(next(iter(arrays("Points").values())), kinds, arrays("PointData"),
                {name: values[order] for name, values in arrays("CellData").items()})
