"""The campaign example, nine points over one geometry, against one of its points alone."""
import tempfile
from pathlib import Path

from harness import BUILD, CASES, Bench, Run

CASE = CASES / "campaign/case.toml"


def fresh_run(bench: Bench, *options: str) -> Run:
    """Each repeat gets a new folder, or the campaign would find its points done."""
    runs = [bench.command(BUILD / "wallflux", "run", CASE, *options, "--out",
                          Path(tempfile.mkdtemp(dir=bench.scratch)), repeats=1)
            for _ in range(bench.repeats)]
    return min(runs, key=lambda run: run.seconds)


def run(bench: Bench) -> None:
    single = fresh_run(bench, "--point", "5")
    whole = fresh_run(bench)
    bench.time("one point alone", single.seconds)
    bench.time("nine points", whole.seconds)
    bench.figure("nine points, in single runs", whole.seconds / single.seconds, at_most=3)
    bench.figure("the same in processor time", whole.cpu_seconds / single.cpu_seconds)
    bench.memory("peak memory", whole)
