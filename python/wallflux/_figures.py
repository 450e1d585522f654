"""Draws the figures of a report with Matplotlib, from the JSON that the report carries."""
from __future__ import annotations

import html
import json
import re
from typing import TYPE_CHECKING, Any, Dict

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Figure = Dict[str, Any]

# Okabe and Ito's colours, as in the report.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
DASHES = ["--", ":", "-."]
COLUMN_WIDTH = 3.5  # inches
FONT_SIZE = 8
LEGEND_LETTERS = 46  # Across a figure; a symbol takes the room of six.
MANY_POINTS = 200


def read_figures(report: str) -> dict[str, Figure]:
    """The plots and the maps, by title."""
    figures: dict[str, Figure] = {}
    for title, text in re.findall(
            r'<h3>([^<]*)</h3><div class="drawing"></div><figcaption>[^<]*</figcaption>'
            r'<script type="application/json">([^<]*)</script>', report):
        figure = json.loads(text)
        name = title = html.unescape(title)
        for copy in range(2, len(figures) + 2):
            name = f"{title} ({copy})" if name in figures else name
        if figure["kind"] in ("plot", "map"):
            figures[name] = figure
    return figures


def floats(values: list[float | None]) -> NDArray[Any]:
    return np.array(values, dtype=float)


def plain(text: str) -> str:
    return text.replace("$", r"\$")


def label(axis: Figure) -> str:
    return plain(axis["name"] + (f" [{axis['unit']}]" if axis["unit"] else ""))


def are_named_bars(curves: list[Figure]) -> bool:
    return all(curve["style"] == "bars" and curve["labels"] for curve in curves)


def errors_of(curve: Figure) -> NDArray[Any] | None:
    y, low, high = (floats(curve[key]) for key in ("y", "low", "high"))
    return np.maximum([y - low, high - y], 0) if low.size else None


def draw_named_bars(ax: Axes, curves: list[Figure]) -> None:
    """On their side, so that their names can be read."""
    names = list(dict.fromkeys(name for curve in curves for name in curve["labels"]))
    width = 0.8 / len(curves)
    for k, curve in enumerate(curves):
        ax.barh([names.index(name) + (k + 0.5) * width - 0.4 for name in curve["labels"]],
                floats(curve["y"]), width, xerr=errors_of(curve), color=COLOURS[k % len(COLOURS)],
                label=plain(curve["name"]))
    ax.set_yticks(range(len(names)), [plain(name) for name in names])
    ax.invert_yaxis()


def draw_curve(ax: Axes, curve: Figure, index: int, named: bool) -> None:
    colour = COLOURS[index % len(COLOURS)]
    x = [plain(name) for name in curve["labels"]] or floats(curve["x"])
    y, low, high = (floats(curve[key]) for key in ("y", "low", "high"))
    name = plain(curve["name"]) if named else None
    errors = errors_of(curve)
    if curve["style"] == "bars":
        width = np.diff(x).min() if len(x) > 1 and not curve["labels"] else 1
        ax.bar(x, y, 0.8 * width, yerr=errors, color=colour, label=name)
    elif curve["style"] == "markers" or y.size == 1:
        many = y.size > MANY_POINTS
        ax.errorbar(x, y, errors, fmt="o", color=colour, markersize=1.2 if many else 3,
                    elinewidth=0.7, alpha=0.5 if many else 1, label=name, zorder=2)
    else:
        dashed = curve["style"] == "dashed"
        ax.plot(x, y, DASHES[index % len(DASHES)] if dashed else "-", color=colour,
                linewidth=0.9 if dashed else 1.3, label=name, zorder=3)
        if low.size:
            ax.fill_between(x, low, high, color=colour, alpha=0.2, linewidth=0)


def draw_plot(ax: Axes, figure: Figure) -> None:
    curves = figure["curves"]
    # Several sets of points, each followed by a line, are readings and their model.
    paired = len(curves) > 2 and [curve["style"] for curve in curves] == (
        ["markers", "line"] * (len(curves) // 2))
    if are_named_bars(curves):
        draw_named_bars(ax, curves)
        set_axes(ax, figure["yAxis"], {**figure["xAxis"], "name": ""})
    else:
        for k, curve in enumerate(curves):
            draw_curve(ax, curve, k // 2 if paired else k, not (paired and k % 2))
        set_axes(ax, figure["xAxis"], figure["yAxis"])
    if len(curves) > 1:
        longest = max(map(len, ax.get_legend_handles_labels()[1]), default=0)
        columns = 1 if are_named_bars(curves) else max(LEGEND_LETTERS // (longest + 6), 1)
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=columns, frameon=False,
                  borderaxespad=0.2, columnspacing=1, handletextpad=0.4)


def height_for(figure: Figure) -> float:
    """In inches."""
    if figure["kind"] == "plot":
        rows = max((len(curve["labels"]) for curve in figure["curves"]), default=0)
        return max(2.7, 0.16 * rows) + 0.08 * min(len(figure["curves"]), 6)
    if is_elongated(figure):
        return float(1.1 + 2.9 * np.ptp(figure["y"]) / np.ptp(figure["x"]))
    return 2.7


def is_elongated(figure: Figure) -> bool:
    return bool(figure["equal"] and figure["x"] and np.ptp(figure["x"]) > 1.5 * np.ptp(figure["y"]))


def colour_scale(figure: Figure, values: NDArray[Any]) -> tuple[Any, str]:
    """A few wild values must not use up the scale. The ends of the bar then point outwards."""
    from matplotlib import colors
    logarithmic = figure["valueAxis"]["log"]
    known = values[values > 0] if logarithmic else values[np.isfinite(values)]
    least, low, high, most = np.percentile(known if known.size else [1], [0, 1, 99, 100])
    wild = most - least > 2 * (high - low) > 0
    low, high = (low, high) if wild else (least, most)
    if figure["diverging"]:
        low, high = -max(-low, high), max(-low, high)
    return (colors.LogNorm if logarithmic else colors.Normalize)(low, high), (
        "both" if wild else "neither")


def draw_map(ax: Axes, figure: Figure) -> None:
    x, y, values = (floats(figure[key]) for key in ("x", "y", "values"))
    norm, extend = colour_scale(figure, values)
    look = {"norm": norm, "cmap": "RdBu_r" if figure["diverging"] else "viridis",
            "rasterized": values.size > MANY_POINTS}
    if figure["scattered"]:
        drawn = ax.scatter(x, y, min(3e4 / max(x.size, 1), 25), values, linewidths=0, **look)
    else:
        drawn = ax.pcolormesh(x, y, values.reshape(y.size, x.size), shading="nearest", **look)
    set_axes(ax, figure["xAxis"], figure["yAxis"])
    if figure["equal"]:
        ax.set_aspect("equal")
    if figure["downwards"]:
        ax.invert_yaxis()
    ax.figure.colorbar(drawn, ax=ax, label=label(figure["valueAxis"]), extend=extend,
                       location="top" if is_elongated(figure) else "right")


def set_axes(ax: Axes, across: Figure, up: Figure) -> None:
    ax.set(xlabel=label(across), ylabel=label(up))
    if across["log"]:
        ax.set_xscale("log")
    if up["log"]:
        ax.set_yscale("log")


def draw(figure: Figure, ax: Axes | None) -> Axes:
    from matplotlib import pyplot
    style = {} if ax is not None else {
        f"{part}size": FONT_SIZE for part in (
            "font.", "axes.label", "xtick.label", "ytick.label", "legend.font")}
    with pyplot.rc_context(style):
        if ax is None:
            ax = pyplot.subplots(figsize=(COLUMN_WIDTH, height_for(figure)), dpi=200,
                                 layout="constrained")[1]
            ax.tick_params(which="both", labelsize=FONT_SIZE)
        (draw_plot if figure["kind"] == "plot" else draw_map)(ax, figure)
    return ax
