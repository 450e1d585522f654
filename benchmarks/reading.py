"""Reading a table of x, y, z, T and q with a million rows and with ten, against numpy.loadtxt."""
import io
import math
import time
from pathlib import Path

import numpy as np

from harness import Bench, Run

MILLION = 1_000_000


def make_rows() -> str:
    draws = np.random.default_rng(8).uniform([-0.15, -0.045, -0.03, 300, -5e4],
                                             [0.35, 0.045, 0, 600, 5e4], (MILLION, 5))
    text = io.StringIO()
    np.savetxt(text, draws, fmt=["%.6f", "%.6f", "%.6f", "%.2f", "%.1f"], delimiter=",")
    return text.getvalue()


def write(file: Path, rows: str, copies: int) -> Path:
    with file.open("w") as stream:
        stream.write("x [m],y [m],z [m],T [K],q [W/m2]\n")
        stream.writelines([rows] * copies)
    return file


def time_numpy(file: Path) -> tuple[float, float]:
    start = time.perf_counter()
    table = np.loadtxt(file, delimiter=",", skiprows=1)
    return time.perf_counter() - start, float(table.sum())


def read(bench: Bench, file: Path, total: float) -> tuple[float, Run]:
    """Without the start of the process, as for NumPy. Both must find the same numbers."""
    result = bench.program("reading", file, threads=1)
    if not math.isclose(result.json()["sum"], total, rel_tol=1e-9):
        raise RuntimeError(f"{file.name} is read differently by NumPy")
    return result.json()["seconds"], result


def run(bench: Bench) -> None:
    rows = make_rows()
    small = write(bench.scratch / "small.csv", rows, 1)
    numpy_seconds, total = min(time_numpy(small) for _ in range(bench.repeats))
    seconds, one = read(bench, small, total)
    bench.time("a million rows", seconds)
    bench.time("a million rows, numpy.loadtxt", numpy_seconds)
    bench.figure("time over that of numpy.loadtxt", seconds / numpy_seconds, at_most=1)
    bench.memory("memory, a million rows", one)

    longer, ten = read(bench, write(bench.scratch / "large.csv", rows, 10), 10 * total)
    bench.figure("time, ten million rows over one million", longer / seconds, at_most=12)
    bench.figure("memory, ten million rows over one million", ten.peak_bytes / one.peak_bytes,
                 at_most=12)
