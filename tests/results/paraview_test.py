"""Opens results in real ParaView. Usage: paraview_test.py WALLFLUX SAMPLE_RESULT."""
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

SKIPPED = 77
HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
UNPACKED = Path(os.environ.get("WALLFLUX_PARAVIEW", "/opt/wallflux-paraview")) / "usr"


def in_paraview(*words: object) -> None:
    libraries = UNPACKED / "lib" / sysconfig.get_config_var("MULTIARCH")
    paths = {"PYTHONPATH": str(UNPACKED / "lib/python3/dist-packages"),
             "LD_LIBRARY_PATH": f"{libraries}:{libraries / 'vtk'}", "PYTHONDONTWRITEBYTECODE": "1"}
    # Without -noreset the server turns a client away just after another has left.
    screen = ["xvfb-run", "--auto-servernum", "--server-args=-noreset -screen 0 1280x1024x24"]
    done = subprocess.run([*screen, sys.executable, *map(str, words)],
                          env=os.environ | paths, capture_output=True, text=True)
    # ParaView reports a file that it cannot read, and carries on.
    assert done.returncode == 0 and "ERR|" not in done.stderr, done.stdout + done.stderr


def main(program: str, sample: str) -> int:
    if not (UNPACKED / "bin/pvpython").exists() or not shutil.which("xvfb-run"):
        print("ParaView is not set up: run scripts/setup test")
        return SKIPPED
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([sample, folder / "sample"], check=True)
        subprocess.run([program, "run", ROOT / "cases/campaign/case.toml", "--quiet", "--out",
                        folder / "campaign", "--set", "mesh.refinement=0.6"], check=True)
        in_paraview(HERE / "paraview_checks.py", folder / "sample", folder / "campaign")
        in_paraview(ROOT / "scripts/paraview_view.py", folder / "sample", folder / "view.png")
        assert (folder / "view.png").stat().st_size > 10000
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
