"""The quenched tube, filmed at 1,840 points in 61 frames: the estimate against its own forward
solve, and that solve against CalculiX on the same mesh and steps.

The estimate's time is that of the whole command, and the forward solve's that of the steps alone.
CalculiX gets the easier problem, with a uniform h and a coolant that does not warm up.
"""
import csv
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from harness import Bench

Array = NDArray[np.float64]

PART = """format = 1
study = "transient"
length_unit = "mm"
geometry.tube = { length = 230, inner_diameter = 10, outer_diameter = 12 }
material.conductivity = [[250, 13.75], [550, 18.25]]
material.specific_heat = [[250, 475], [550, 541]]
material.density = 7900
initial.temperature = 503.15
time = { end = 30, step = 0.5 }
output.probes = "h.csv"
surface.ends.flux = 0
[surface.outer]
h = 10
fluid_temperature = 295
emissivity = 0.95
"""
COOLANT = ("coolant = { inlet_temperature = 295, mass_flow = 0.0073, "
           "path = [[0, 0, 0], [230, 0, 0]] }\n")

CALCULIX = """*MATERIAL, NAME=STEEL
*CONDUCTIVITY
13.75, 250
18.25, 550
*SPECIFIC HEAT
475, 250
541, 550
*DENSITY
7900
*SOLID SECTION, ELSET=CELLS, MATERIAL=STEEL
*PHYSICAL CONSTANTS, ABSOLUTE ZERO=0, STEFAN BOLTZMANN=5.670374E-8
*INITIAL CONDITIONS, TYPE=TEMPERATURE
NODES, 503.15
*STEP, INC=100
*HEAT TRANSFER, DIRECT
0.5, 30
*NODE PRINT, NSET=NODES, FREQUENCY=60
NT
"""
FACE_CORNERS = [(0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)]


def column(file: Path, header: str) -> Array:
    with file.open() as rows:
        return np.array([float(row[header]) for row in csv.DictReader(rows)])


def rings(radius: float, stations: Array, around: int) -> Array:
    x, angle = (grid.ravel() for grid in np.meshgrid(stations, np.arange(around) * 2 / around))
    return np.column_stack([x, radius * np.cos(np.pi * angle), radius * np.sin(np.pi * angle)])


def write_inputs(folder: Path) -> Array:
    """Returns the true h: an entrance effect, and a lopsided bump."""
    wall = rings(5, np.linspace(0, 230, 116), 24)
    x, y = wall[:, 0], wall[:, 1]
    h: Array = 258 * (1 + 0.5 * np.exp(-x / 30)
                      + 0.35 * np.exp(-((x - 140) / 15)**2) * (1 + 0.06 * y))
    np.savetxt(folder / "h.csv", np.column_stack([wall, h]), "%.5f", ",", comments="",
               header="x [mm],y [mm],z [mm],h [W/m2K]")
    np.savetxt(folder / "points.csv", rings(6, np.arange(1.0, 230, 2), 16), "%.5f", ",",
               comments="", header="x [mm],y [mm],z [mm]")
    return h


def write_case(file: Path, measured: object, inner: str) -> Path:
    file.write_text(f'{PART}measured = "{measured}"\ntemperature_noise = 0.3\n'
                    f"[surface.inner]\n{inner}")
    return file


def write_calculix_job(file: Path, points: Array, cells: NDArray[np.int64]) -> None:
    radii = np.hypot(points[:, 1], points[:, 2])

    def faces(radius: float) -> list[tuple[int, int]]:
        return [(cell + 1, face + 1) for face, corners in enumerate(FACE_CORNERS)
                for cell in np.flatnonzero(np.isclose(radii[cells[:, corners]], radius).all(1))]

    lines = ["*NODE, NSET=NODES"]
    lines += [f"{i + 1}, {x:.10e}, {y:.10e}, {z:.10e}" for i, (x, y, z) in enumerate(points)]
    lines += ["*ELEMENT, TYPE=C3D10, ELSET=CELLS"]
    lines += [", ".join(map(str, [i + 1, *(cell + 1)])) for i, cell in enumerate(cells)]
    lines += [CALCULIX + "*FILM"]
    lines += [f"{cell}, F{face}, 295, 280" for cell, face in faces(0.005)]
    lines += [f"{cell}, F{face}, 295, 10" for cell, face in faces(0.006)]
    lines += ["*RADIATE"] + [f"{cell}, R{face}, 295, 0.95" for cell, face in faces(0.006)]
    file.write_text("\n".join(lines) + "\n*END STEP\n")


def race_calculix(bench: Bench, forward_seconds: float) -> None:
    case = write_case(bench.scratch / "plain.toml", "points.csv",
                      "h = 280\nfluid_temperature = 295\n")
    mesh = bench.program("duct_mesh", case, repeats=1).json()
    points = np.array(mesh["points"])
    write_calculix_job(bench.scratch / "job.inp", points, np.array(mesh["cells"]))
    calculix = bench.command("env", "-C", bench.scratch, "ccx", "job", repeats=1)
    bench.time("CalculiX", calculix.seconds)
    bench.figure("CalculiX over the whole forward command", calculix.seconds / forward_seconds,
                 "times", at_least=1)
    theirs = np.loadtxt(bench.scratch / "job.dat", skiprows=3)[:, 1]
    outer = np.isclose(np.hypot(points[:, 1], points[:, 2]), 0.006)
    ours = column(bench.wallflux(case, repeats=1).out / "history.csv", "outer T [K]")[-1]
    # Its steps are of first order, which leaves it about 1 K too warm after a fall of 185 K.
    bench.figure("difference of the final outer temperatures",
                 abs(theirs[outer].mean() - ours), "K", at_most=1.5)


def run(bench: Bench) -> None:
    truth = write_inputs(bench.scratch)
    known = write_case(bench.scratch / "forward.toml", "points.csv",
                       'h = { map = "h.csv" }\n' + COOLANT)
    forward = bench.wallflux(known)
    solve = forward.summary["timing"]["solution"]
    bench.time(f"forward solve, {forward.summary['unknowns']:,} nodes and 60 steps", solve)
    finer = bench.wallflux(known, "mesh.refinement=1.5", "time.step=0.25",
                           "simulate.interval=0.5", repeats=1)
    case = write_case(bench.scratch / "case.toml", finer.out / "simulated-outer.csv",
                      'unknown = "smooth"\n' + COOLANT)
    for method in ("coefficient", "regression"):
        estimate = bench.wallflux(case, f"inverse.method={method}")
        bench.time(f"{method}: whole command", estimate.seconds)
        bench.figure("  in forward solves", estimate.seconds / solve, at_most=30)
        bench.memory("  peak memory", estimate, at_most=2)
        h = column(estimate.out / "probes.csv", "h [W/m2K]")
        bench.figure("  error of h", float(100 * np.linalg.norm(h - truth) / np.linalg.norm(truth)),
                     "%")
    race_calculix(bench, forward.seconds)
