"""How well shifted channels are found in random blocks, by the genetic algorithm and without it.

LOCATING_SEEDS=FIRST:END picks other blocks, and LOCATING_SECTIONS other sections in 2D. Choose a
constant on those, not on the default.
"""

import itertools
import json
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from harness import BUILD, CASES, Bench
from support.random_block import DIAMETER, Block, draw_block, forward_case, search_case

SEEDS = {3: range(*map(int, os.environ.get("LOCATING_SEEDS", "0:32").split(":"))),
         2: range(*map(int, os.environ.get("LOCATING_SECTIONS", "0:100").split(":")))}
OPTIMISERS = {"ga": "genetic", "direct": "local"}
Score = dict[str, Any]


def wallflux(case: Path, out: str, *settings: str) -> Any:
    """The summary. Cases run side by side."""
    overrides = [word for setting in settings for word in ("--set", setting)]
    done = subprocess.run([BUILD / "wallflux", "run", case, "--out", case.parent / out,
                           "--threads", "1", *overrides], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{case}: {done.stderr}")
    return json.loads((case.parent / out / "summary.json").read_text())


def score(block: Block, summary: Any) -> Score:
    """One entry for each channel, or for each end in "held"."""
    walls = [summary["surfaces"][name] for name in block.names]
    lines = [1e3 * np.array(wall.get("centreline", wall["centreline_drawn"])) for wall in walls]
    # Where searches overlap, nothing tells equal channels apart but their places.
    order = min(itertools.permutations(range(len(walls))),
                key=lambda order: np.square(block.true[list(order)] - lines).sum())
    result: Score = {"miss": [], "held": [], "least wall held": [], "h held": [],
                     "warned": bool(summary["warnings"]), "seconds": summary["timing"]["search"]}
    for wall, line, k in zip(walls, lines, order):
        true = block.true[k]
        result["miss"].append(np.linalg.norm(true - line, axis=1).max() / DIAMETER)
        if "centreline" not in wall:
            result["held"] += [False] * len(line)
            continue
        axes = 1e3 * np.array([wall["region_major"], wall["region_minor"]])
        shares = (axes * (true - line)).sum(axis=2) / np.square(axes).sum(axis=2)
        result["held"] += list(np.square(shares).sum(axis=0) <= 1)
        x, depth = true[:, 0], -true[:, -1]
        cover = min(x.min(), block.size[0] - x.max(), depth.min(), block.size[-1] - depth.max())
        result["least wall held"].append(
            wall["least_wall_low"] <= (cover - DIAMETER / 2) / 1e3 <= wall["least_wall_high"])
        result["h held"].append(wall["mean_h_low"] <= block.h[k] <= wall["mean_h_high"])
    return result


def try_block(folder: Path, seed: int, dimension: int) -> dict[str, Score]:
    folder.mkdir(parents=True, exist_ok=True)
    block = draw_block(seed, dimension)
    (folder / "forward.toml").write_text(forward_case(block, seed))
    wallflux(folder / "forward.toml", "forward")
    (folder / "search.toml").write_text(search_case(block, "forward"))
    return {name: score(block, wallflux(folder / "search.toml", name, f"inverse.optimizer={key}"))
            for key, name in OPTIMISERS.items()}


def report(bench: Bench, label: str, scores: list[Score], judged: bool) -> None:
    def share(figure: str) -> float:
        return 100 * float(np.mean([value for one in scores for value in one[figure]]))

    misses = np.array([miss for one in scores for miss in one["miss"]])
    bench.figure(f"{label}: channels found to D/20", 100 * float(np.mean(misses <= 0.05)), "%",
                 at_least=95 if judged else None)
    bench.figure(f"{label}: median miss", 100 * float(np.median(misses)), "% of D")
    bench.figure(f"{label}: centres in their regions", share("held"), "%",
                 at_least=90 if judged else None, at_most=99 if judged else None)
    for figure in ("least wall held", "h held"):
        bench.figure(f"{label}: {figure}", share(figure), "%")
    bench.figure(f"{label}: blocks that warn", sum(one["warned"] for one in scores))
    bench.figure(f"{label}: a miss of D/2, unwarned",
                 sum(max(one["miss"]) > 0.5 and not one["warned"] for one in scores))
    bench.time(f"{label}: mean search, one thread",
               float(np.mean([one["seconds"] for one in scores])))


def run(bench: Bench) -> None:
    example = bench.wallflux(CASES / "core-shift/case.toml")
    bench.time("core-shift", example.seconds, at_most=10)
    bench.stages(example)
    for dimension, seeds in SEEDS.items():
        with ThreadPoolExecutor(bench.threads) as pool:
            scores = list(pool.map(
                lambda seed: try_block(bench.scratch / f"{dimension}-{seed}", seed, dimension),
                seeds))
        for name in OPTIMISERS.values() if scores else ():
            report(bench, f"{dimension}D, {name}", [one[name] for one in scores],
                   judged=name == "genetic" and dimension == 3)
