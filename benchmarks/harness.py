"""Runs the benchmarks and reports them against one LAPACK LU of order 6,000.

A benchmark is a file NAME.py in this folder with a function `run(bench: Bench) -> None`:

    def run(bench: Bench) -> None:
        result = bench.wallflux(CASES / "round-hole/case.toml", "inverse.method=wall")
        bench.time("whole run", result.seconds, at_most=5)
        bench.memory("peak memory", result, at_most=2)

Code that benchmarks share, and scripts that they start, go in support/.
"""
import argparse
import dataclasses
import importlib
import json
import os
import platform
import re
import subprocess
import tempfile
import time
import traceback
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "cases"
BUILD = ROOT / os.environ.get("WALLFLUX_BUILD", "build")
REFERENCE_ORDER = 6000


@dataclasses.dataclass
class Run:
    """A finished process."""
    seconds: float
    cpu_seconds: float
    peak_bytes: int
    stdout: str
    out: Path = Path()  # the results folder of a wallflux command

    def json(self) -> Any:
        """The last line printed, as JSON."""
        return json.loads(self.stdout.splitlines()[-1])

    @property
    def summary(self) -> Any:
        return json.loads((self.out / "summary.json").read_text())


class Bench:
    """Starts processes and collects figures. `scratch` is a folder for this benchmark alone."""

    def __init__(self, threads: int, repeats: int) -> None:
        self.threads = threads
        self.repeats = repeats
        self.scratch = Path()
        self.figures: list[dict[str, Any]] = []
        self.reference = self.program("lu", REFERENCE_ORDER, 3, repeats=1).json()
        self.lu: float = self.reference["seconds"]

    def command(self, *words: object, threads: int = 0, repeats: int = 0) -> Run:
        """The fastest of `repeats` runs. Pass repeats=1 for long ones. A failure raises."""
        runs = [measure([str(word) for word in words], threads or self.threads)
                for _ in range(repeats or self.repeats)]
        return min(runs, key=lambda run: run.seconds)

    def program(self, name: str, *words: object, threads: int = 0, repeats: int = 0) -> Run:
        """Builds and runs benchmarks/NAME.cpp."""
        build(f"benchmark_{name}")
        return self.command(BUILD / "benchmarks" / name, *words, threads=threads, repeats=repeats)

    def wallflux(self, case: Path, *settings: str, threads: int = 0, repeats: int = 0,
                 command: str = "run") -> Run:
        """Runs or checks a case, with each of `settings` passed to --set."""
        overrides = [word for setting in settings for word in ("--set", setting)]
        runs = []
        for _ in range(repeats or self.repeats):
            out = Path(tempfile.mkdtemp(dir=self.scratch)) / "results"
            run = self.command(BUILD / "wallflux", command, case, "--out", out, *overrides,
                               threads=threads, repeats=1)
            runs.append(dataclasses.replace(run, out=out))
        return min(runs, key=lambda run: run.seconds)

    def figure(self, label: str, value: float, unit: str = "", *, at_most: float | None = None,
               at_least: float | None = None, seconds: float | None = None) -> None:
        """Records and prints a figure, with its target if it has one."""
        verdicts = {}
        if at_most is not None:
            verdicts[f"at most {at_most:g}"] = bool(value <= at_most)
        if at_least is not None:
            verdicts[f"at least {at_least:g}"] = bool(value >= at_least)
        holds = all(verdicts.values()) if verdicts else None
        self.figures.append({"label": label, "value": float(value), "unit": unit, "holds": holds,
                             "at_most": at_most, "at_least": at_least, "seconds": seconds})
        digits = f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
        duration = "" if seconds is None else f"{seconds:.3g} s"
        target = f"{' and '.join(verdicts)}: {'holds' if holds else 'MISSED'}" if verdicts else ""
        print(f"  {label:<52}{digits:>10} {unit:<9}{duration:>9}  {target}".rstrip(), flush=True)

    def time(self, label: str, seconds: float, *, at_most: float | None = None) -> None:
        """A duration as a multiple of the reference LU, which is the unit of `at_most` too."""
        self.figure(label, seconds / self.lu, "LU", at_most=at_most, seconds=seconds)

    def stages(self, run: Run) -> None:
        """The stages in a wallflux run's summary.json."""
        for stage, seconds in run.summary["timing"].items():
            if stage != "total":
                self.time(f"  {stage}", seconds)

    def memory(self, label: str, run: Run, *, at_most: float | None = None) -> None:
        """The peak resident memory of a run, in GB."""
        self.figure(label, run.peak_bytes / 1e9, "GB", at_most=at_most)


def measure(command: list[str], threads: int) -> Run:
    # GNU time reads the peak memory, because a direct child of this process would start from ours.
    with tempfile.NamedTemporaryFile("r") as usage:
        start = time.perf_counter()
        done = subprocess.run(["time", "-f", "%U %S %M", "-o", usage.name, *command], text=True,
                              capture_output=True,
                              env={**os.environ, "OMP_NUM_THREADS": str(threads)})
        seconds = time.perf_counter() - start
        if done.returncode:
            raise RuntimeError(f"{' '.join(command)} ended with {done.returncode}:\n{done.stderr}")
        user, system, kibibytes = usage.read().split()
    return Run(seconds, float(user) + float(system), 1024 * int(kibibytes), done.stdout)


def build(target: str) -> None:
    done = subprocess.run([ROOT / "scripts/build", target], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"cannot build {target}:\n{done.stdout}{done.stderr}")


def hardware() -> dict[str, Any]:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return {"processor": model[1] if model else platform.machine(),
            "cores": len(os.sched_getaffinity(0)),
            "memory_gb": round(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 1e9, 1),
            "load_at_start": round(os.getloadavg()[0], 2)}


def run_benchmark(bench: Bench, name: str) -> list[dict[str, Any]]:
    """A benchmark that fails counts as a missed target, and the others still run."""
    print(f"\n{name}", flush=True)
    bench.figures = []
    with tempfile.TemporaryDirectory(prefix="wallflux-benchmark-") as scratch:
        bench.scratch = Path(scratch)
        try:
            importlib.import_module(name).run(bench)
        except Exception as error:
            traceback.print_exc()
            bench.figures.append({"label": "failed", "error": str(error), "holds": False})
    return bench.figures


def main() -> int:
    known = sorted(file.stem for file in ROOT.glob("benchmarks/*.py") if file.stem != "harness")
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--repeats", type=int, default=3, help="the fastest run counts")
    parser.add_argument("--json", type=Path, default=BUILD / "benchmark.json")
    options = parser.parse_args()
    for name in set(options.names) - set(known):
        parser.error(f"there is no benchmark '{name}'; choose from {', '.join(known)}")

    machine = hardware()
    build("wallflux")
    bench = Bench(options.threads, options.repeats)
    print("{processor}, {cores} cores, {memory_gb} GB, load {load_at_start}".format(**machine))
    print(f"{bench.reference['library']}, {bench.threads} threads")
    print(f"1 LU = {bench.lu:.3f} s (double precision, order {REFERENCE_ORDER:,}, best of 3)")
    results = {name: run_benchmark(bench, name) for name in options.names or known}

    options.json.write_text(json.dumps({"hardware": machine, "threads": bench.threads,
                                        "lu": bench.reference, "benchmarks": results}, indent=1))
    verdicts = [figure["holds"] for figures in results.values() for figure in figures]
    held, missed = verdicts.count(True), verdicts.count(False)
    print(f"\n{held} of {held + missed} targets hold. The figures are in {options.json}")
    return 1 if missed else 0


if __name__ == "__main__":
    raise SystemExit(main())
