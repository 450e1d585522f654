"""Kills, interrupts and starves wallflux at each step of putting its results in place.

Usage: interruption_test.py WALLFLUX. strace delivers the signal or the error at the chosen call.
"""
import itertools
import json
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SKIPPED = 77
# All other calls change only hidden files.
CALLS = ("rename", "renameat2")


def fit(program: str, root: Path, exponent: int, injection: str = "") -> int:
    table = root / f"table-{exponent}.csv"
    if not table.exists():
        table.write_text("x,y\n" + "".join(f"{x},{x ** exponent}\n" for x in (2, 3, 4)))
    tracer = ["strace", "-qq", "-o", "/dev/null", "-e", f"inject={injection}"] if injection else []
    return subprocess.run([*tracer, program, "correlate", str(table), "--response", "y", "--quiet",
                           "--power-law", "x", "--out", str(root / "out")],
                          capture_output=True).returncode


def whole_result(out: Path) -> int:
    """The exponent that every file in the folder agrees on."""
    exponent = round(json.loads((out / "summary.json").read_text())["coefficients"]["x"])
    assert (out / "fit.csv").read_text().splitlines()[1].startswith(f"2,{2 ** exponent},")
    assert f"exponent of x,{exponent}," in (out / "coefficients.csv").read_text()
    report = (out / "report.html").read_text()
    assert f"x^{exponent}" in report and report.endswith("</html>\n")
    assert (out / "notes.txt").read_text() == "mine"
    return int(exponent)


def disturb_each_call(program: str, root: Path, call: str, fault: str, shared: bool) -> int:
    """`shared` puts a folder of the user's among the results, which rules out the atomic swap."""
    out = root / "out"
    shutil.rmtree(out, ignore_errors=True)
    (out / "mine" if shared else out).mkdir(parents=True)
    (out / "notes.txt").write_text("mine")
    for count in itertools.count(1):
        assert fit(program, root, 1) == 0 and whole_result(out) == 1
        assert not list(root.rglob(".*")), f"litter after {call} {count - 1}"
        status = fit(program, root, 2, f"{call}:{fault}:when={count}")
        if status == 0:
            assert whole_result(out) == 2
            return count - 1
        # Files that move one by one are without their summary until all have arrived.
        if (out / "summary.json").exists() or not (shared and "KILL" in fault):
            assert whole_result(out) in ((1,) if "ENOSPC" in fault else (1, 2))
    raise AssertionError


def main(program: str) -> int:
    trial = ["strace", "-o", "/dev/null", "true"]
    if not shutil.which("strace") or subprocess.run(trial).returncode:
        print("strace cannot run here")
        return SKIPPED
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        kills = sum(disturb_each_call(program, root, call, "signal=KILL", False) for call in CALLS)
        assert kills > 6
        assert disturb_each_call(program, root, "rename", "signal=KILL", True) > 3
        assert disturb_each_call(program, root, "rename", "signal=INT", True) > 3
        assert disturb_each_call(program, root, "write", "error=ENOSPC", False) > 3
        with ThreadPoolExecutor(4) as pool:  # Runs into one folder must take turns.
            assert not any(pool.map(lambda run: fit(program, root, 1 + run % 2), range(8)))
        assert whole_result(root / "out") in (1, 2) and not list(root.rglob(".*"))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
