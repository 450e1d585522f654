"""Hierarchical matrices: ten times the unknowns, and the effusion panel with its 30 holes."""
import csv
import math
from pathlib import Path

from harness import CASES, Bench, Run


def perforated_case(bench: Bench, rows: int, count: int) -> Path:
    """A forward study of a plate like the effusion panel, with rows of `count` holes."""
    holes = "".join(f"""
[[geometry.hole]]
name = "row{row}_"
exit = [{16 * row}, 0, 0]
diameter = 2
angle = 30
count = {count}
pitch = 10

[surface.row{row}_]
h = 1000
fluid_temperature = 300
""" for row in range(rows))
    case = bench.scratch / f"plate-{rows}-{count}.toml"
    case.write_text(f"""format = 1
study = "forward"
length_unit = "mm"
material.conductivity = 15
mesh.refinement = 0.9

[geometry]
plate = {{ min = [-14, -7, -4], max = [{16 * rows - 6}, {10 * count - 3}, 0] }}

[surface]
top = {{ h = 300, fluid_temperature = 400 }}
bottom = {{ h = 100, fluid_temperature = 300 }}
sides = {{ flux = 0 }}
{holes}""")
    return case


def perforated_plate(bench: Bench, rows: int, count: int) -> Run:
    case, engine = perforated_case(bench, rows, count), "mesh.engine=boundary-elements"
    check = bench.wallflux(case, engine, command="check", repeats=1)
    result = bench.wallflux(case, engine, repeats=1)
    bench.time(f"{result.summary['unknowns']} unknowns", result.seconds)
    bench.stages(result)
    report_memory(bench, check, result)
    return result


def report_memory(bench: Bench, check: Run, result: Run, at_most: float | None = None) -> None:
    bench.memory("  peak memory", result, at_most=at_most)
    bench.figure("  predicted against real", check.summary["predicted_memory"] / result.peak_bytes,
                 "x", at_least=0.7, at_most=1.3)


def tenfold(bench: Bench) -> None:
    small = perforated_plate(bench, 1, 3)
    large = perforated_plate(bench, 7, 5)
    # The meshes differ by about ten times; this power brings their ratios to exactly ten.
    power = 1 / math.log10(large.summary["unknowns"] / small.summary["unknowns"])
    bench.figure("time for ten times the unknowns", (large.seconds / small.seconds) ** power, "x",
                 at_most=30)
    bench.figure("memory for ten times the unknowns",
                 (large.peak_bytes / small.peak_bytes) ** power, "x", at_most=16)
    bench.figure("error of the compression", large.summary["compression_error"], at_most=1e-3)


def effusion_panel(bench: Bench, method: str) -> None:
    folder = CASES / "effusion-panel"
    setting = f"inverse.method={method}"
    check = bench.wallflux(folder / "case.toml", setting, command="check", repeats=1)
    result = bench.wallflux(folder / "case.toml", setting, repeats=1)
    bench.time(f"effusion panel, {method}, {result.summary['unknowns']} unknowns", result.seconds)
    bench.stages(result)
    report_memory(bench, check, result, at_most=8)
    surfaces = result.summary["surfaces"]
    with (folder / "truth.csv").open() as truth:
        errors = [surfaces[row["hole"]]["mean_h"] / float(row["mean_h [W/m2K]"]) - 1
                  for row in csv.DictReader(truth)]
    bench.figure("  worst mean h", 100 * max(abs(error) for error in errors), "%", at_most=3)


def run(bench: Bench) -> None:
    tenfold(bench)
    for method in ("wall", "sinks"):
        effusion_panel(bench, method)
