"""The optimisers alone, on a deconvolution with four observations to an unknown."""
from harness import Bench


def run(bench: Bench) -> None:
    for unknowns, bounds in ((250, "free"), (250, "bounded"), (3000, "free")):
        for method in ("direct", "ga", "ga-binary"):
            label = f"{method}, {unknowns:,} unknowns, {bounds}"
            found = bench.program("optimisers", unknowns, method, bounds,
                                  repeats=1 if unknowns > 250 else 0).json()
            bench.time(label, found["seconds"])
            if method != "direct":
                bench.figure("  gap", 100 * found["gap"], "%", at_most=0.1)
