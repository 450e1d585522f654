"""The cost of a given accuracy of flux on the unit sphere, from meshing to solution."""
from harness import Bench


def run(bench: Bench) -> None:
    count = 0
    found = {"error": 1.0}
    for error, cost in ((1.7, 0.2), (0.1, 1.0)):
        while 100 * found["error"] > error and count < 16:
            count += 1
            found = bench.program("sphere", "solve", "quadratic", count).json()
        bench.figure(f"L2 error of the flux, {found['nodes']:,} quadratic nodes",
                     100 * found["error"], "%", at_most=error)
        bench.time("  meshing, assembly and solution", found["seconds"], at_most=cost)
