"""A simulated film-cooling test of 640 by 512 pixels and 500 frames, against SciPy's curve_fit.

The rate of wallflux is that of the whole command: starting, reading, fitting and writing. SciPy's
is that of its fits alone, on a sample already in memory, with analytic sensitivities.
"""
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import curve_fit
from scipy.special import erfcx

from harness import Bench

Array = NDArray[np.float64]

ROWS, COLUMNS, FRAMES = 512, 640, 500
RATE = 5.0
CONDUCTIVITY, DIFFUSIVITY = 0.187, 1.076e-7
INITIAL, MAINSTREAM, COOLANT = 295.0, 355.0, 295.0
NOISE = 0.1
SAMPLE = 3000

CASE = f"""format = 1
study = "pixel"
material = {{ conductivity = {CONDUCTIVITY}, diffusivity = {DIFFUSIVITY} }}
initial = {{ temperature = {INITIAL} }}
camera = {{ frames = "frames.npy", frame_rate = {RATE}, temperature_noise = {NOISE} }}
flow = {{ mainstream_temperature = {MAINSTREAM}, coolant_temperature = {COOLANT} }}
inverse = {{ method = "convection" }}
"""


def temperature(reach: Array, h: Array | float, reference: Array | float) -> Array:
    """`reach` is sqrt(alpha t) / k."""
    return np.asarray(INITIAL + (reference - INITIAL) * (1 - erfcx(h * reach)))


def sensitivities(reach: Array, h: float, reference: float) -> Array:
    scaled = erfcx(h * reach)
    by_h = (reference - INITIAL) * 2 * reach * (np.pi**-0.5 - h * reach * scaled)
    return np.column_stack([by_h, 1 - scaled])


def simulate(file: Path, reach: Array) -> Array:
    """Writes the frames and returns the true h."""
    y, x = np.mgrid[0:ROWS, 0:COLUMNS]
    film = np.exp(-x / 400) * np.cos(np.pi * y / 128)**4
    h = 60 + 90 * film + 30 * np.exp(-x / 100)
    reference = MAINSTREAM + 0.6 * film * (COOLANT - MAINSTREAM)
    random = np.random.default_rng(6)
    with file.open("wb") as stream:
        np.lib.format.write_array_header_1_0(
            stream, {"descr": "<f4", "fortran_order": False, "shape": (FRAMES, ROWS, COLUMNS)})
        for value in reach:
            frame = temperature(value, h, reference) + random.normal(0, NOISE, h.shape)
            stream.write(frame.astype("<f4").tobytes())
    return np.asarray(h)


def percent_error(found: Array, true: Array) -> float:
    return float(100 * np.linalg.norm(found - true) / np.linalg.norm(true))


def run(bench: Bench) -> None:
    reach = np.sqrt(DIFFUSIVITY * np.arange(FRAMES) / RATE) / CONDUCTIVITY
    true = simulate(bench.scratch / "frames.npy", reach).ravel()
    (bench.scratch / "case.toml").write_text(CASE)
    result = bench.wallflux(bench.scratch / "case.toml")
    found = np.load(result.out / "h.npy").ravel()

    sample = np.random.default_rng(7).choice(true.size, SAMPLE, replace=False)
    frames = np.load(bench.scratch / "frames.npy", mmap_mode="r").reshape(FRAMES, -1)
    histories = frames[1:, sample].T.astype(float, order="C")
    start = time.perf_counter()
    fitted = np.array([curve_fit(temperature, reach[1:], history, (100, MAINSTREAM),
                                 jac=sensitivities)[0][0] for history in histories])
    scipy_rate = SAMPLE / (time.perf_counter() - start)

    rate = true.size / result.seconds
    bench.time("whole run", result.seconds)
    bench.stages(result)
    bench.memory("peak memory", result, at_most=1)
    bench.figure("wallflux", rate, "pixels/s")
    bench.figure("curve_fit loop", scipy_rate, "pixels/s")
    bench.figure("rate over curve_fit's", rate / scipy_rate, "times", at_least=100)
    bench.figure("error in h, all pixels", percent_error(found, true), "%")
    bench.figure("error over curve_fit's, on the sample",
                 percent_error(found[sample], true[sample]) / percent_error(fitted, true[sample]),
                 "times", at_most=1.01)
