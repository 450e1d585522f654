"""The peak memory that `wallflux check` predicts, against what the run then takes."""
from harness import CASES, Bench

RUNS = [
    ("round-hole",),
    ("round-hole", "inverse.method=wall"),
    ("round-hole", "mesh.refinement=1.6"),
    ("round-hole", "mesh.refinement=1.6", "inverse.method=wall"),
]


def run(bench: Bench) -> None:
    for example, *settings in RUNS:
        case = CASES / example / "case.toml"
        check = bench.wallflux(case, *settings, command="check", repeats=1)
        result = bench.wallflux(case, *settings, repeats=1)
        bench.memory(" ".join([example, *(text.split(".", 1)[1] for text in settings)]), result)
        bench.figure("  predicted against real",
                     check.summary["predicted_memory"] / result.peak_bytes, "x",
                     at_least=0.7, at_most=1.3)
