"""Forward studies beside DOLFINx, at equal error: the round hole, and a panel of 30.

Each program runs a ladder of meshes, and its time at an error is interpolated between the runs that
no other beats on both counts. Both times count meshing and leave out loading the program;
wallflux's also counts its findings and writing the report. DOLFINx has quadratic elements and the
fastest of four solvers.

The round hole runs on one thread, and its error is that of the wall flux against the example's
truth.csv. The panel runs on all, and its error is that of the worst hole's heat rate against a
much finer mesh of DOLFINx.
"""
import csv
import sys
from pathlib import Path
from typing import Any

import numpy as np

from harness import CASES, Bench
from support.panels import forward_case

EXAMPLE = CASES / "round-hole-forward"
PEER = Path(__file__).parent / "support/dolfinx_endwall.py"
REFINEMENTS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.3)
SIZES = "6,5,4.5,4,3.5,3,2.6,2.2,1.9,1.6"  # mm
ERRORS = (0.2, 0.05)  # %
SOLVERS = "cholmod,mumps,cg-amg,cg-icc"
PANEL_PEER = Path(__file__).parent / "support/dolfinx_panel.py"
PANEL_REFINEMENTS = (0.4, 0.5, 0.6, 0.65, 0.7)
PANEL_MESHES = "1.5:1,1.3:1,1.2:0.6,1:1.2,1:0.8,0.9:0.9,0.8:0.8"
FINEST_PANEL_MESH = "0.35:0.4"
PANEL_ERROR = 0.03  # %

Ladder = list[tuple[float, float]]  # seconds and error


def flux_in(table: Path) -> list[float]:
    return [float(row["q [W/m2]"]) for row in csv.DictReader(table.read_text().splitlines())]


def seconds_at(error: float, ladder: Ladder) -> float:
    """If even the fastest run is more accurate than `error`, its own time."""
    front = [(seconds, reached) for seconds, reached in sorted(ladder, reverse=True)
             if not any(other < seconds and better <= reached for other, better in ladder)]
    times, errors = np.log(front).T
    return float(np.exp(np.interp(np.log(error), errors, times, left=np.inf)))


def fastest_of_peer(bench: Bench, *words: object, threads: int = 0) -> list[Any]:
    """One record for each mesh that some solver can solve."""
    passes = [bench.command(sys.executable, *words, SOLVERS, threads=threads, repeats=1).json()
              for _ in range(bench.repeats)]
    fastest = [min(runs, key=lambda found: found["seconds"]) for runs in zip(*passes)]
    return [found for found in fastest if np.isfinite(found["seconds"])]


def round_hole(bench: Bench) -> None:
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

    theirs = [rung(f"DOLFINx, {found['unknowns']:,} unknowns, {found['solver']}",
                   found["seconds"], found["q"])
              for found in fastest_of_peer(bench, PEER, probes, SIZES, threads=1)]

    for error in ERRORS:
        bench.figure(f"wallflux against DOLFINx at {error}% error",
                     seconds_at(error, theirs) / seconds_at(error, ours), "x faster", at_least=2)


def panel(bench: Bench) -> None:
    truth = bench.command(sys.executable, PANEL_PEER, FINEST_PANEL_MESH, "cg-icc",
                          repeats=1).json()[0]["heat_rates"]

    def rung(label: str, seconds: float, heat_rates: dict[str, float]) -> tuple[float, float]:
        error = 100 * max(abs(heat_rates[hole] / rate - 1) for hole, rate in truth.items())
        bench.figure(label, error, "% error", seconds=seconds)
        return seconds, error

    ours = []
    for refinement in PANEL_REFINEMENTS:
        summary = bench.wallflux(forward_case(bench.scratch, 6, 5),
                                 f"mesh.refinement={refinement}").summary
        ours.append(rung(f"panel, wallflux, {summary['unknowns']:,} unknowns",
                         summary["timing"]["total"],
                         {name: own["heat_rate"] for name, own in summary["surfaces"].items()}))
    theirs = [rung(f"panel, DOLFINx, {found['unknowns']:,} unknowns, {found['solver']}",
                   found["seconds"], found["heat_rates"])
              for found in fastest_of_peer(bench, PANEL_PEER, PANEL_MESHES)]
    bench.figure(f"the panel against DOLFINx at {PANEL_ERROR}% error",
                 seconds_at(PANEL_ERROR, theirs) / seconds_at(PANEL_ERROR, ours), "x faster",
                 at_least=1)


def run(bench: Bench) -> None:
    round_hole(bench)
    panel(bench)
