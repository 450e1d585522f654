"""Lets pip build the package (PEP 517). It needs only what scripts/setup installs.

    pip install .        pip install git+file:///path/to/wallflux        pip wheel .
"""
from __future__ import annotations

import base64
import hashlib
import io
import os
import re
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VERSION = re.findall(r"project\(wallflux VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
NAME = f"wallflux-{VERSION}"
METADATA = f"""Metadata-Version: 2.1
Name: wallflux
Version: {VERSION}
Summary: Wall heat flux and h from measurements on the outside of a part
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
Provides-Extra: plot
Requires-Dist: matplotlib>=3.5; extra == "plot"
"""


def built_files() -> dict[str, bytes]:
    """A checkout's own build is brought up to date, so a second installation is quick."""
    build = ROOT / os.environ.get("WALLFLUX_BUILD", "build")
    # pip's isolation is meant for its own interpreter, not for the one that CMake finds.
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    command = ["bash", str(ROOT / "scripts/build"), "-DWALLFLUX_PYTHON=ON", "wallflux_python"]
    if subprocess.run(command, env=environment).returncode:
        raise SystemExit("wallflux did not build. Run scripts/setup in a checkout first: it "
                         "installs the compiler and the libraries.")
    with tempfile.TemporaryDirectory() as prefix:
        subprocess.run(["cmake", "--install", str(build), "--component", "python", "--strip",
                        "--prefix", prefix], check=True)
        packages = Path(prefix, "lib/python3/dist-packages")
        return {str(file.relative_to(packages)): file.read_bytes()
                for file in sorted(packages.rglob("*")) if file.is_file()}


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    # The compiled module has its own interpreter, so the wheel suits any Python 3.
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    info = f"{NAME}.dist-info"
    files = built_files()
    files[f"{info}/METADATA"] = METADATA.encode()
    files[f"{info}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: wallflux\nRoot-Is-Purelib: false\nTag: {tag}\n").encode()
    files[f"{info}/copyright"] = (ROOT / "cmake/packaging/copyright").read_bytes()
    record = ""
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
        record += f"{name},sha256={digest},{len(content)}\n"
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    wheel = Path(wheel_directory, f"{NAME}-{tag}.whl")
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return wheel.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    tracked = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, check=True, capture_output=True)
    sdist = Path(sdist_directory, f"{NAME}.tar.gz")
    with tarfile.open(sdist, "w:gz") as archive:
        for name in os.fsdecode(tracked.stdout).split("\0")[:-1]:
            archive.add(ROOT / name, f"{NAME}/{name}")
        entry = tarfile.TarInfo(f"{NAME}/PKG-INFO")
        entry.size = len(METADATA)
        archive.addfile(entry, io.BytesIO(METADATA.encode()))
    return sdist.name
