"""Hierarchical matrices: a perforated plate with ten times the unknowns."""
import math

from harness import Bench, Run
from support.panels import forward_case


def perforated_plate(bench: Bench, rows: int, count: int) -> Run:
    case = forward_case(bench.scratch, rows, count)
    settings = "mesh.engine=boundary-elements", "mesh.refinement=0.9"
    check = bench.wallflux(case, *settings, command="check", repeats=1)
    result = bench.wallflux(case, *settings, repeats=1)
    bench.time(f"{result.summary['unknowns']} unknowns", result.seconds)
    bench.stages(result)
    report_memory(bench, check, result)
    return result


def report_memory(bench: Bench, check: Run, result: Run, at_most: float | None = None) -> None:
    bench.memory("  peak memory", result, at_most=at_most)
    bench.figure("  predicted against real", check.summary["predicted_memory"] / result.peak_bytes,
                 "x", at_least=0.7, at_most=1.3)


def run(bench: Bench) -> None:
    small = perforated_plate(bench, 1, 3)
    large = perforated_plate(bench, 7, 5)
    # The meshes differ by about ten times; this power brings their ratios to exactly ten.
    power = 1 / math.log10(large.summary["unknowns"] / small.summary["unknowns"])
    bench.figure("time for ten times the unknowns", (large.seconds / small.seconds) ** power, "x",
                 at_most=30)
    bench.figure("memory for ten times the unknowns",
                 (large.peak_bytes / small.peak_bytes) ** power, "x", at_most=16)
    bench.figure("error of the compression", large.summary["compression_error"], at_most=1e-3)
