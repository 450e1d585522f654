"""Panels like the example effusion-panel, of any size, and their simulated readings."""
import csv
import math
from pathlib import Path

from harness import Run

PITCH = 10  # mm
ROW_SPACING = 16  # mm
H_OF_HOLES = '{ formula = "800 * (1 + 0.3 * sin(x / 11 + y / 7)) * (1 - z / 8)" }'


def panel(study: str, rows: int, count: int, refinement: float, faces: str, walls: str) -> str:
    """A case of staggered rows of `count` holes. `faces` and `walls` are their conditions."""
    holes = "".join(f"""
[[geometry.hole]]
name = "row{row}_"
exit = [{ROW_SPACING * row}, {row % 2 * PITCH / 2}, 0]
diameter = 2
angle = 30
count = {count}
pitch = {PITCH}

[surface.row{row}_]
{walls}
fluid_temperature = 300
""" for row in range(rows))
    return f"""format = 1
study = "{study}"
length_unit = "mm"
material.conductivity = 15
mesh.refinement = {refinement}

[geometry]
plate = {{ min = [-14, -7, -4], max = [{ROW_SPACING * rows - 6}, {PITCH * count + 2}, 0] }}

[surface]
{faces}
sides = {{ flux = 0 }}
{holes}"""


def forward_case(folder: Path, rows: int, count: int, h: str = "1000") -> Path:
    faces = """top = { h = 300, fluid_temperature = 400 }
bottom = { h = 100, fluid_temperature = 300 }"""
    case = folder / f"forward-{rows}-{count}.toml"
    case.write_text(panel("forward", rows, count, 0.7, faces, f"h = {h}"))
    return case


def simulating_case(folder: Path, rows: int, count: int) -> Path:
    case = forward_case(folder, rows, count, H_OF_HOLES)
    case.write_text(case.read_text() + """
[simulate]
surfaces = ["top", "bottom"]
spacing = 1.25
temperature_noise = 0.1
flux_noise = 100
seed = 1
""")
    return case


def inverse_case(readings: Path, rows: int, count: int) -> Path:
    """Beside the results of `simulating_case`, in the folder `readings`."""
    faces = "\n".join(
        f'{face} = {{ measured = "{readings.name}/{face}-readings.csv", temperature_noise = 0.1, '
        "flux_noise = 100 }" for face in ("top", "bottom"))
    case = readings.parent / f"inverse-{rows}-{count}.toml"
    case.write_text(panel("steady", rows, count, 0.7, faces, 'unknown = "smooth"')
                    + '\n[inverse]\nmethod = "wall"\n')
    return case


def mean_h(run: Run) -> dict[str, float]:
    return {name: surface["mean_h"] for name, surface in run.summary["surfaces"].items()
            if name.startswith("row")}


def stored_mean_h(table: Path) -> dict[str, float]:
    with table.open() as truth:
        return {row["hole"]: float(row["mean_h [W/m2K]"]) for row in csv.DictReader(truth)}


def errors_of_mean_h(run: Run, truth: dict[str, float]) -> tuple[float, float]:
    """The worst error in %, and the rms of the errors over their standard deviations."""
    surfaces, budget = run.summary["surfaces"], run.summary["budget"]
    errors = {name: surfaces[name]["mean_h"] - true for name, true in truth.items()}
    scores = [error / math.hypot(*budget[name]["mean_h"].values())
              for name, error in errors.items()]
    return (100 * max(abs(errors[name]) / truth[name] for name in truth),
            math.hypot(*scores) / math.sqrt(len(scores)))
