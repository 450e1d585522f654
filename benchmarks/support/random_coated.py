"""Random coated film-cooling holes, whose readings stop short of the rims as a camera's do."""
import json
import math
import random
from pathlib import Path

import numpy as np


class CoatedHole:
    """One draw. Lengths are in mm."""

    def __init__(self, seed: int) -> None:
        draw = random.Random(seed).uniform
        self.seed = seed
        self.diameter = draw(1.2, 2.4)
        self.angle = draw(28, 60)
        self.thickness = self.diameter * draw(1.5, 2.2)
        self.ceramic = self.thickness * draw(0.1, 0.3)
        self.conductivities = draw(15, 28), draw(1, 2.5)
        self.unread = draw(1.1, 1.45)  # The readings start at this multiple of a mouth's size.
        self.lean = 1 / math.tan(math.radians(self.angle))
        self.mouth = self.diameter / 2 / math.sin(math.radians(self.angle))
        self.outer_h = draw(1500, 3500)
        onset = f"(x - {self.mouth * draw(0.3, 1.3)}) / {self.diameter * draw(0.1, 0.4)}"
        film = (f"{draw(0.2, 0.6)} / (1 + exp(-{onset})) * exp(-x / {15 * self.diameter}"
                f" - (y / {self.diameter * draw(0.4, 0.7)})^2)")
        self.gas = f"1450 - 750 * {film}"
        self.h = (f"{draw(1500, 4500)} * (1 + {draw(0.2, 0.9)} * exp(-(z + {self.thickness})"
                  f" / {self.diameter * draw(0.4, 1.2)})) * (1 + {draw(-0.25, 0.25)}"
                  f" * (x - {self.lean} * z) / {self.mouth} + {draw(-0.3, 0.3)} * y"
                  f" / {self.diameter})")

    def case(self, study: str, surfaces: str) -> str:
        size = self.diameter
        return f"""format = 1
study = "{study}"
length_unit = "mm"
output.probes = "../points.csv"
material = {{ conductivity = {self.conductivities[0]}, \
ceramic.conductivity = {self.conductivities[1]} }}

[geometry]
plate = {{ min = [{-self.lean * self.thickness - 4 * size}, {-3 * size}, {-self.thickness}], \
max = [{5 * size}, {3 * size}, 0] }}
hole = [{{ name = "hole", exit = [0, 0, 0], diameter = {size}, angle = {self.angle} }}]
layer = [{{ name = "ceramic", thickness = {self.ceramic} }}]

[surface]
sides.flux = 0
{surfaces}"""

    def simulating_case(self, folder: Path) -> Path:
        """Also writes the places on the wall at which h is compared."""
        np.savetxt(folder / "points.csv", [
            (self.lean * z + self.mouth * math.cos(turn), self.diameter / 2 * math.sin(turn), z)
            for z in -self.thickness * (np.arange(15) + 0.5) / 15
            for turn in np.arange(12) * math.pi / 6], delimiter=",", header="x,y,z", comments="")
        return write(folder / "forward/case.toml", self.case("forward", f"""
top = {{ h = {self.outer_h}, fluid_temperature = {{ formula = {json.dumps(self.gas)} }} }}
bottom = {{ h = 700, fluid_temperature = 700 }}
hole = {{ h = {{ formula = {json.dumps(self.h)} }}, fluid_temperature = 700 }}

[mesh]
refinement = 1.3

[simulate]
surfaces = ["top", "bottom"]
spacing = {self.diameter / 11}
temperature_noise = 0.5
flux_noise = 3000
seed = {self.seed}
"""))

    def inverse_case(self, folder: Path, simulated: Path) -> Path:
        faces = ""
        for face, centre in (("top", 0), ("bottom", -self.lean * self.thickness)):
            header, *rows = (simulated / f"{face}-readings.csv").read_text().splitlines()
            x, y = 1e3 * np.loadtxt(rows, delimiter=",", usecols=(0, 1)).T
            read = np.hypot((x - centre) / self.mouth, 2 * y / self.diameter) > self.unread
            write(folder / f"inverse/{face}.csv", "\n".join([header, *np.array(rows)[read]]))
            faces += (f'{face} = {{ measured = "{face}.csv", temperature_noise = 0.5, '
                      "flux_noise = 3000 }\n")
        return write(folder / "inverse/case.toml", self.case(
            "steady", faces + 'hole = { unknown = "smooth", fluid_temperature = 700 }\n'))


def write(file: Path, text: str) -> Path:
    file.parent.mkdir(exist_ok=True)
    file.write_text(text)
    return file
