"""Compiling the command from nothing, beside the first release. It needs the git history."""
from pathlib import Path

from harness import ROOT, Bench

FIRST_RELEASE = "b7bf761"


def compile_time(bench: Bench, source: Path, name: str) -> float:
    """By that source's own build script, with no compiler cache."""
    seconds = bench.command("env", "CCACHE_DISABLE=1", f"WALLFLUX_BUILD={bench.scratch / name}",
                            source / "scripts/build", "wallflux", repeats=1).seconds
    bench.time(name, seconds)
    return seconds


def run(bench: Bench) -> None:
    release = bench.scratch / "source"
    bench.command("git", "clone", "--quiet", "--no-checkout", ROOT, release, repeats=1)
    bench.command("git", "-C", release, "checkout", "--quiet", FIRST_RELEASE, repeats=1)
    ratio = compile_time(bench, ROOT, "today") / compile_time(bench, release, FIRST_RELEASE)
    bench.figure("against the first release", ratio, "x", at_most=0.75)
