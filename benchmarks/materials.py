"""Finite elements as the steady engine: coated holes, and where the two engines' times cross."""
from statistics import mean, median

from harness import CASES, Bench
from scale import report_memory
from support.panels import forward_case
from support.probes import probes, relative_error
from support.random_coated import CoatedHole

DRAWS = 16


def coated_hole(bench: Bench) -> None:
    truth = probes(CASES / "coated-hole", "truth.csv")["h"]
    result = bench.wallflux(CASES / "coated-hole/case.toml")
    found = probes(result.out)
    bench.time(f"coated-hole, {result.summary['unknowns']} unknowns", result.seconds, at_most=5)
    bench.stages(result)
    check = bench.wallflux(CASES / "coated-hole/case.toml", command="check", repeats=1)
    report_memory(bench, check, result, at_most=2)
    bench.figure("  error of h", 100 * relative_error(found["h"], truth), "%")
    bench.figure("  h held", held(found, truth), "%")


def held(found: dict[str, list[float]], truth: list[float]) -> float:
    return 100 * mean(low <= h <= high
                      for low, h, high in zip(found["h_low"], truth, found["h_high"]))


def random_coated_holes(bench: Bench) -> None:
    """The size of the unread flux's error was chosen on the seeds from 1000."""
    errors, shares, heat_errors, heat_held = [], [], [], []
    for seed in range(DRAWS):
        hole, folder = CoatedHole(seed), bench.scratch / f"coated-{seed}"
        folder.mkdir()
        truth = bench.wallflux(hole.simulating_case(folder), repeats=1)
        result = bench.wallflux(hole.inverse_case(folder, truth.out), repeats=1)
        found, true_h = probes(result.out), probes(truth.out)["h"]
        errors.append(100 * relative_error(found["h"], true_h))
        shares.append(held(found, true_h))
        wall = result.summary["surfaces"]["hole"]
        heat_rate = truth.summary["surfaces"]["hole"]["heat_rate"]
        heat_errors.append(100 * abs(wall["heat_rate"] / heat_rate - 1))
        heat_held.append(wall["heat_rate_low"] <= heat_rate <= wall["heat_rate_high"])
    bench.figure(f"{DRAWS} random coated holes: median error of h", median(errors), "%")
    bench.figure("  h held", mean(shares), "%", at_least=90)
    bench.figure("  median error of the heat rate", median(heat_errors), "%")
    bench.figure("  worst", max(heat_errors), "%")
    bench.figure("  heat rates held", 100 * mean(heat_held), "%")


def engines(bench: Bench) -> None:
    """The engine that wallflux takes must not be much the slower."""
    cases = [(f"{rows * count} holes, forward", forward_case(bench.scratch, rows, count),
              ("mesh.refinement=1",))
             for rows, count in ((1, 1), (1, 2), (1, 4), (3, 4))]
    wall = ("inverse.method=wall",)
    for label, case, settings in [*cases, ("round-hole", CASES / "round-hole/case.toml", wall)]:
        seconds = {engine: bench.wallflux(case, *settings, f"mesh.engine={engine}").seconds
                   for engine in ("boundary-elements", "finite-elements")}
        taken = bench.wallflux(case, *settings, command="check", repeats=1).summary["engine"]
        for engine, time in seconds.items():
            bench.time(f"{label}, {engine}", time)
        bench.figure(f"  {taken} are taken: over the faster",
                     seconds[taken] / min(seconds.values()), "x", at_most=1.5)


def run(bench: Bench) -> None:
    coated_hole(bench)
    random_coated_holes(bench)
    engines(bench)
