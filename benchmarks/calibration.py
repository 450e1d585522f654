"""How often the 95% bands hold the truth, over random fields of h and draws of noise."""

import math
import random
from pathlib import Path

from harness import Bench
from support.probes import probes, relative_error

DRAWS = 50
DIAMETER = 8.0  # mm
THICKNESS = 20.0
ANGLE = math.radians(35)
LENGTH = THICKNESS / math.sin(ANGLE)

PART = f"""
format = 1
length_unit = "mm"
geometry.plate = {{ min = [-70, -30, {-THICKNESS}], max = [40, 30, 0] }}
geometry.hole = [{{ name = "hole", shape = "round", exit = [0, 0, 0], diameter = {DIAMETER}, \
angle = {math.degrees(ANGLE)} }}]
material.conductivity = 16
output.probes = "points.csv"
surface.sides.flux = 0
surface.hole.fluid_temperature = 290
"""
FORWARD = PART + """
study = "forward"
surface.top = { h = 350, fluid_temperature = 540 }
surface.bottom = { h = 120, fluid_temperature = 290 }
simulate = { surfaces = ["top", "bottom"], spacing = 1, temperature_noise = 0.25, flux_noise = 500 }
"""
INVERSE = PART + """
study = "steady"
surface.top = { temperature_noise = 0.25, flux_noise = 500 }
surface.bottom = { temperature_noise = 0.25, flux_noise = 500 }
surface.hole.unknown = "smooth"
"""


def wall_point(fraction: float, around: float) -> tuple[float, float, float]:
    """`fraction` of the way from the inlet's rim to the exit's, `around` from the upstream wall."""
    z = (fraction - 1) * THICKNESS
    radius = DIAMETER / 2
    return (z / math.tan(ANGLE) - radius * math.cos(around) / math.sin(ANGLE),
            radius * math.sin(around), z)


def random_h(draw: random.Random, bubble: bool) -> str:
    """An entrance effect and three waves; a bubble is a dip and a peak, each 0.7 diameters wide."""
    terms = [f"{draw.uniform(0, 0.6):.3f}*exp(-(z+{THICKNESS})/{draw.uniform(3, 10):.2f})"]
    for _ in range(3):
        direction = [draw.gauss(0, 1) for _ in range(3)]
        per_mm = 2 * math.pi / (draw.uniform(0.6, 2) * LENGTH) / math.hypot(*direction)
        phase = "+".join(f"({per_mm * d:.4f})*{axis}" for d, axis in zip(direction, "xyz"))
        terms.append(f"{draw.uniform(0, 0.2):.3f}*cos({phase}+{draw.uniform(0, 6.28):.3f})")
    if bubble:
        start, around = draw.uniform(0.1, 0.4), math.pi + draw.gauss(0, 0.5)
        for fraction, height in ((start, -draw.uniform(0.4, 0.9)),
                                 (start + 0.2, draw.uniform(0.2, 0.5))):
            centre = wall_point(fraction, around)
            square = "+".join(f"({axis}-({c:.3f}))^2" for c, axis in zip(centre, "xyz"))
            terms.append(f"({height:.3f})*exp(-({square})/{(0.42 * DIAMETER) ** 2:.3f})")
    return f"{draw.uniform(300, 900):.0f}*exp({'+'.join(terms)})"


def write_cases(folder: Path) -> None:
    points = [wall_point((i + 0.5) / 15, math.pi * (j + 0.5) / 6)
              for i in range(15) for j in range(12)]
    (folder / "points.csv").write_text(
        "x,y,z\n" + "".join("{:.5f},{:.5f},{:.5f}\n".format(*point) for point in points))
    (folder / "forward.toml").write_text(FORWARD)
    (folder / "inverse.toml").write_text(INVERSE)


def run(bench: Bench) -> None:
    write_cases(bench.scratch)
    scores: dict[tuple[str, str], list[float]] = {}
    for seed in range(DRAWS):
        bubble = seed % 3 == 0
        formula = random_h(random.Random(seed), bubble)
        made = bench.wallflux(bench.scratch / "forward.toml", f"simulate.seed={seed}",
                              f'surface.hole.h.formula="{formula}"', repeats=1)
        truth = probes(made.out)
        readings = [f"surface.{face}.measured={made.out}/{face}-readings.csv"
                    for face in ("top", "bottom")]
        for method in ("wall", "sinks"):
            result = bench.wallflux(bench.scratch / "inverse.toml", f"inverse.method={method}",
                                    *readings, repeats=1)
            found = probes(result.out)
            figures = {"error of h": relative_error(found["h"], truth["h"]),
                       "half-width of h": (sum(found["h_high"]) - sum(found["h_low"]))
                       / sum(truth["h"]) / 2}
            for name in ("h", "q"):
                bands = zip(found[f"{name}_low"], truth[name], found[f"{name}_high"])
                held = sum(low <= true <= high for low, true, high in bands) / len(truth[name])
                figures[f"{name} held"] = held
            figures[f"h held, {'with a' if bubble else 'no'} bubble"] = figures["h held"]
            for name in ("heat_rate", "mean_h"):
                wall = result.summary["surfaces"]["hole"]
                true = made.summary["surfaces"]["hole"][name]
                figures[f"{name} held"] = wall[f"{name}_low"] <= true <= wall[f"{name}_high"]
            for label, value in figures.items():
                scores.setdefault((method, label), []).append(100 * value)
    for (method, label), values in sorted(scores.items()):
        local = label in ("h held", "q held")
        bench.figure(f"{method}: {label}", sum(values) / len(values), "%",
                     at_least=90 if local else None, at_most=99 if local else None)
