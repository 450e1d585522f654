"""The two-slot reconstruction in 2D, from reading to report, by each method."""
from harness import CASES, Bench


def run(bench: Bench) -> None:
    for method in ("sinks", "wall", "anchors"):
        result = bench.wallflux(CASES / "two-slots/case.toml", f"inverse.method={method}")
        bench.time(f"{method}, whole run", result.seconds, at_most=1)
