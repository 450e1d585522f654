"""A random block whose channels are not where they were drawn, as the text of case files.

The top face is heated, and cameras see it and the bottom. The truth is a forward run with the walls
meshed, on a finer mesh, so it shares no sink with the search. Lengths are in mm.
"""
import dataclasses
import itertools

import numpy as np

DIAMETER = 6.0
FLUID = 290.0


@dataclasses.dataclass
class Block:
    dimension: int
    size: list[float]  # along x, in 3D along the channels, and the thickness
    drawn: np.ndarray  # (channels, ends, dimension)
    true: np.ndarray
    search: float
    conductivity: float
    h: list[float]
    heater: float
    noise: float

    @property
    def names(self) -> list[str]:
        return [f"channel{k + 1}" for k in range(len(self.drawn))]


def log_uniform(draw: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(draw.uniform(np.log(low), np.log(high))))


def has_room(lines: np.ndarray, size: list[float]) -> bool:
    """Whether every wall and every web is at least a third of a diameter thick."""
    x, depth = lines[..., 0], -lines[..., -1]
    cover = min(x.min(), size[0] - x.max(), depth.min(), size[-1] - depth.max())
    shares = np.linspace(0, 1, 9)[:, None]
    axes = [(1 - shares) * line[0] + shares * line[-1] for line in lines]
    apart = [np.linalg.norm(a - b, axis=1).min() for a, b in itertools.combinations(axes, 2)]
    return bool(cover > 0.84 * DIAMETER and min(apart, default=np.inf) > 1.4 * DIAMETER)


def draw_block(seed: int, dimension: int) -> Block:
    draw = np.random.default_rng([seed, dimension])
    count = 1 + seed % 4
    pitch, length, thickness = DIAMETER * draw.uniform([3, 3.5, 3], [4.5, 5, 4])
    size = [count * pitch, length, thickness] if dimension == 3 else [count * pitch, thickness]
    ends = [[0.0], [length]] if dimension == 3 else [[]]
    drawn = np.array([[[(k + 0.5) * pitch, *end, -thickness / 2] for end in ends]
                      for k in range(count)])
    search = DIAMETER * draw.uniform(1, 2.5)
    while True:
        # The ends of a channel move alike, but for a tilt.
        moves = (draw.uniform(-search, search, (count, 1, 2))
                 + draw.uniform(-0.4, 0.4, (count, len(ends), 2)) * DIAMETER)
        true = drawn.copy()
        true[..., [0, -1]] += moves
        if np.linalg.norm(moves, axis=2).max() < search and has_room(true, size):
            break
    conductivity = log_uniform(draw, 8, 60)
    biot = log_uniform(draw, 0.3, 4)  # hD/k
    h = [biot * conductivity / DIAMETER * 1e3 * draw.uniform(0.6, 1.4) for _ in range(count)]
    resistance = pitch * 1e-3 / conductivity * (1 / (np.pi * biot) + 0.5)
    return Block(dimension, size, drawn, true, search, conductivity, h,
                 draw.uniform(40, 90) / resistance, log_uniform(draw, 0.05, 0.2))


def case_text(block: Block, study: str, lines: np.ndarray, readings: str, walls: list[str],
              search: str = "") -> str:
    low = [0.0] * (block.dimension - 1) + [-block.size[-1]]
    high = block.size[:-1] + [0.0]
    text = (f'format = 1\nstudy = "{study}"\nlength_unit = "mm"\n'
            f"material.conductivity = {block.conductivity}\n"
            f"[geometry]\nplate = {{ min = {low}, max = {high} }}\n")
    for name, line in zip(block.names, lines):
        text += (f'[[geometry.channel]]\nname = "{name}"\ncentreline = {line.tolist()}\n'
                 f"diameter = {DIAMETER}\n{search}\n")
    for face, law in (("top", f"heater_flux = {block.heater}\nh = 15"), ("bottom", "h = 10")):
        text += f"[surface.{face}]\n{law}\nfluid_temperature = 296\n"
        if readings:
            text += (f'measured = "{readings}/{face}-readings.csv"\n'
                     f"temperature_noise = {block.noise}\n")
    text += "[surface.sides]\nflux = 0\n"
    for name, wall in zip(block.names, walls):
        text += f"[surface.{name}]\n{wall}\nfluid_temperature = {FLUID}\n"
    return text


def forward_case(block: Block, seed: int) -> str:
    spacing = DIAMETER / (6 if block.dimension == 3 else 30)
    return (case_text(block, "forward", block.true, "", [f"h = {h}" for h in block.h])
            + "[mesh]\nrefinement = 0.9\n"  # A simulation refines that by 1.25.
            + f'[simulate]\nsurfaces = ["top", "bottom"]\nspacing = {spacing}\n'
            f"temperature_noise = {block.noise}\nseed = {seed}\n")


def search_case(block: Block, readings: str) -> str:
    """`readings` is the folder of the forward run."""
    return case_text(block, "steady", block.drawn, readings,
                     ['unknown = "uniform"'] * len(block.h), f"search = {block.search}")
