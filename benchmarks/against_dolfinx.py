"""The forward round-hole case beside DOLFINx, at equal error of the wall flux.

Each program runs a ladder of meshes on one thread, and its time at an error is interpolated
between the runs that no other beats on both counts. Both times count meshing and leave out loading
the program; wallflux's also counts the probes and writing the report. DOLFINx has quadratic
elements and the fastest of four solvers. The true flux is the example's truth.csv.
"""
import csv
import sys
from pathlib import Path

import numpy as np

from harness import CASES, Bench

EXAMPLE = CASES / "round-hole-forward"
PEER = Path(__file__).parent / "support/dolfinx_endwall.py"
REFINEMENTS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.3)
SIZES = "6,5,4.5,4,3.5,3,2.6,2.2,1.9,1.6"  # mm
ERRORS = (0.2, 0.05)  # %

Ladder = list[tuple[float, float]]  # seconds and error


def flux_in(table: Path) -> list[float]:
    return [float(row["q [W/m2]"]) for row in csv.DictReader(table.read_text().splitlines())]


def seconds_at(error: float, ladder: Ladder) -> float:
    """If even the fastest run is more accurate than `error`, its own time."""
    front = [(seconds, reached) for seconds, reached in sorted(ladder, reverse=True)
             if not any(other < seconds and better <= reached for other, better in ladder)]
    times, errors = np.log(front).T
    return float(np.exp(np.interp(np.log(error), errors, times, left=np.inf)))


def run(bench: Bench) -> None:
    case, probes = EXAMPLE / "case.toml", EXAMPLE / "points.csv"
    truth = flux_in(EXAMPLE / "truth.csv")

    def rung(label: str, seconds: float, flux: list[float]) -> tuple[float, float]:
        error = float(100 * np.linalg.norm(np.subtract(flux, truth)) / np.linalg.norm(truth))
        bench.figure(label, error, "% error", seconds=seconds)
        return seconds, error

    ours = []
    for refinement in REFINEMENTS:
        result = bench.wallflux(case, f"mesh.refinement={refinement}", threads=1)
        ours.append(rung(f"wallflux, {result.summary['unknowns']:,} unknowns",
                         result.summary["timing"]["total"], flux_in(result.out / "probes.csv")))

    passes = [bench.command(sys.executable, PEER, probes, SIZES, "cholmod,mumps,cg-amg,cg-icc",
                            threads=1, repeats=1).json() for _ in range(bench.repeats)]
    fastest = [min(runs, key=lambda found: found["seconds"]) for runs in zip(*passes)]
    theirs = [rung(f"DOLFINx, {found['unknowns']:,} unknowns, {found['solver']}",
                   found["seconds"], found["q"]) for found in fastest]

    for error in ERRORS:
        bench.figure(f"wallflux against DOLFINx at {error}% error",
                     seconds_at(error, theirs) / seconds_at(error, ours), "x faster", at_least=2)
