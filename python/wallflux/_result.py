"""A result folder, read into arrays."""
from __future__ import annotations

import csv
import html
import json
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, Dict

import numpy as np
from numpy.typing import NDArray

from . import _figures
from ._errors import InputError
from ._mesh import Mesh, read_mesh

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMAT = 1


class Table(Dict[str, NDArray[Any]]):
    """Columns by name, with their `units`. Put into a case, it is read in those units."""

    __module__ = "wallflux"
    units: dict[str, str]

    def __init__(self, *columns: Any, **named: Any) -> None:
        super().__init__(*columns, **named)
        self.units = dict(getattr(columns[0], "units", {})) if columns else {}

    def copy(self) -> Table:
        return Table(self)


def column_of(cells: tuple[str, ...]) -> NDArray[Any]:
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:  # An apostrophe keeps a spreadsheet from running a name as a formula.
        return np.array([re.sub(r"^'(?=\s*[-=+@])", "", cell) for cell in cells])


def read_table(file: Path) -> Table:
    with file.open(newline="", encoding="utf-8", errors="replace") as stream:
        headers, *rows = [row or [""] for row in csv.reader(stream)] or [[]]
    if any(len(row) != len(headers) for row in rows):
        raise ValueError("its rows differ in length")
    table = Table()
    for header, cells in zip(column_headers(headers), zip(*rows) if rows else [()] * len(headers)):
        table[header[0]] = column_of(cells)
        table.units[header[0]] = header[1]
    return table


def column_headers(headers: list[str]) -> list[tuple[str, str]]:
    """The name and the unit of each. A name that is taken keeps its unit."""
    found: list[tuple[str, str]] = []
    for header in headers:
        parts = re.fullmatch(r"(.*) \[([^][]*)\]", header)
        name, unit = parts.groups() if parts else (header, "")
        found.append((header, "") if name in dict(found) else (name, unit))
    return found


def holds_frames(file: Path) -> bool:
    with file.open("rb") as stream:
        return stream.readline() == b"Source = simulated by wallflux\n"


def read_frames(file: Path) -> NDArray[Any]:
    """A simulated camera's text, by frame, row and column."""
    frames = re.split(r"^Frame \d+", file.read_text(), flags=re.MULTILINE)[1:]
    return np.array([[row.split(",")[1:] for row in frame.split()] for frame in frames], float)


class Result:
    """What a run, a check or a fit found. Everything is in SI, and angles are in degrees.

    Attributes:
        summary: summary.json as a nested dict. None stands for a number that cannot be given.
        tables: `tables[name][column]` is an array, with NaN where there is no value.
        maps: The maps of a pixel study by row and column, and simulated frames.
        meshes: The surfaces and the solid, with their fields.
        figures: The titles that `plot` takes.
    """

    __module__ = "wallflux"

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        folder = Path(folder)
        self.summary: dict[str, Any] = read_summary(folder / "summary.json")
        self.tables: dict[str, Table] = {}
        self.maps: dict[str, NDArray[Any]] = {}
        self.meshes: dict[str, Mesh] = {}
        self._report = ""
        for name in self.summary.get("files", []):
            try:
                if Path(name).name == name:
                    self._read(folder / name)
            except (OSError, ValueError, KeyError, IndexError, SyntaxError, EOFError) as error:
                raise InputError(f"{folder / name}: is missing or damaged ({error}); copy the "
                                 "whole result again, or repeat the run") from None
        self._figures = _figures.read_figures(self._report)
        self.figures: list[str] = list(self._figures)

    def _read(self, file: Path) -> None:
        if file.suffix == ".csv" and holds_frames(file):
            self.maps[file.stem] = read_frames(file)
        elif file.suffix == ".csv":
            self.tables[file.stem] = read_table(file)
        elif file.suffix == ".npy":
            self.maps[file.stem] = np.load(file)
        elif file.suffix == ".vtu":
            self.meshes[file.stem] = read_mesh(file)
        elif file.name == "report.html":
            self._report = file.read_text(encoding="utf-8", errors="replace")

    def plot(self, figure: str | int = 0, ax: Axes | None = None) -> Axes:
        """Draws a figure of the report with Matplotlib, and returns its axes.

        Args:
            figure: One of `figures`, or its place in that list.
            ax: Where to draw. By default a new figure, one column of a journal wide.
        """
        title = figure if isinstance(figure, str) else self.figures[figure]
        if title not in self._figures:
            raise KeyError(f"there is no figure {title!r}, only {self.figures}")
        return _figures.draw(self._figures[title], ax)

    def __repr__(self) -> str:
        return "\n".join([self.summary.get("title", ""), *self.summary.get("headline", []),
                          *(f"warning: {line}" for line in self.summary.get("warnings", []))])

    def _repr_html_(self) -> str | None:
        """In a frame, so that the report's styles and scripts stay out of the notebook's."""
        page = html.escape(self._report)
        return (f'<iframe sandbox="allow-scripts allow-downloads" srcdoc="{page}" '
                'style="width: 100%; height: 720px; border: 0"></iframe>') if page else None


def read_summary(file: Path) -> dict[str, Any]:
    try:
        summary = json.loads(file.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"{file}: cannot be read ({error}); give the folder that a run "
                         "wrote") from None
    if not isinstance(summary, dict) or summary.get("program") != "wallflux":
        raise InputError(f"{file}: was not written by wallflux; give the folder that a run wrote")
    if summary.get("format") != FORMAT:
        raise InputError(f"{file}: has the format {summary.get('format')}, and this release reads "
                         f"format {FORMAT}; upgrade wallflux")
    return summary
