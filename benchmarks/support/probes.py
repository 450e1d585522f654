"""Reads a run's probes and scores them."""

import csv
import math
from pathlib import Path


def probes(results: Path, name: str = "probes.csv") -> dict[str, list[float]]:
    """Columns by their names without units."""
    with open(results / name, newline="") as file:
        header, *rows = csv.reader(file)
    return {title.split(" [")[0]: [float(row[i] or "nan") for row in rows]
            for i, title in enumerate(header)}


def relative_error(found: list[float], truth: list[float]) -> float:
    return math.dist(found, truth) / math.hypot(*truth)
