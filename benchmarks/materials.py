"""Finite elements as the steady engine: a coated hole, and where the two engines' times cross."""
from harness import CASES, Bench
from scale import perforated_case
from support.probes import probes, relative_error


def coated_hole(bench: Bench) -> None:
    truth = probes(CASES / "coated-hole", "truth.csv")["h"]
    result = bench.wallflux(CASES / "coated-hole/case.toml")
    found = probes(result.out)
    bench.time(f"coated-hole, {result.summary['unknowns']} unknowns", result.seconds, at_most=5)
    bench.stages(result)
    bench.memory("  peak memory", result, at_most=2)
    check = bench.wallflux(CASES / "coated-hole/case.toml", command="check", repeats=1)
    bench.figure("  predicted against real", check.summary["predicted_memory"] / result.peak_bytes,
                 "x", at_least=0.7, at_most=1.3)
    bench.figure("  error of h", 100 * relative_error(found["h"], truth), "%")
    bands = list(zip(found["h_low"], truth, found["h_high"]))
    bench.figure("  h held", 100 * sum(low <= h <= high for low, h, high in bands) / len(bands),
                 "%")


def engines(bench: Bench) -> None:
    """The engine that wallflux takes must not be much the slower."""
    cases = [(f"{rows * count} holes, forward", perforated_case(bench, rows, count), ())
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
    engines(bench)
