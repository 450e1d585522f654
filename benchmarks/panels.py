"""Inverse studies of whole panels: the example of 30 holes by both methods, and 120 and 300."""
from pathlib import Path

from harness import CASES, Bench, Run
from scale import report_memory
from support import panels


def estimate(bench: Bench, label: str, case: Path, method: str, truth: dict[str, float], *,
             time: float | None = None, memory: float | None = None,
             error: float | None = None) -> Run:
    """The limits are in LU, GB and %."""
    setting = f"inverse.method={method}"
    result = bench.wallflux(case, setting)
    bench.time(f"{label}, {method}, {result.summary['unknowns']:,} unknowns", result.seconds,
               at_most=time)
    bench.stages(result)
    report_memory(bench, bench.wallflux(case, setting, command="check", repeats=1), result, memory)
    worst, score = panels.errors_of_mean_h(result, truth)
    bench.figure("  worst mean h", worst, "%", at_most=error)
    bench.figure("  its errors over their deviations, rms", score)
    if method == "wall":
        bench.figure("  parameters for each hole", result.summary["parameters"] / len(truth),
                     at_least=40)
    return result


def simulated(bench: Bench, rows: int, count: int) -> tuple[Path, dict[str, float]]:
    truth = bench.wallflux(panels.simulating_case(bench.scratch, rows, count), repeats=1)
    return panels.inverse_case(truth.out, rows, count), panels.mean_h(truth)


def run(bench: Bench) -> None:
    example = CASES / "effusion-panel/case.toml"
    truth = panels.stored_mean_h(example.parent / "truth.csv")
    small = estimate(bench, "30 holes", example, "wall", truth, time=12, memory=2, error=0.8)
    estimate(bench, "30 holes", example, "sinks", truth, time=20, memory=3, error=0.8)
    case, truth = simulated(bench, 12, 10)
    estimate(bench, "120 holes", case, "wall", truth, time=60, memory=8, error=1)
    case, truth = simulated(bench, 15, 20)
    large = estimate(bench, "300 holes", case, "wall", truth)
    bench.figure("time for ten times the holes", large.seconds / small.seconds, "x", at_most=15)
    bench.figure("memory for ten times the holes", large.peak_bytes / small.peak_bytes, "x",
                 at_most=12)
