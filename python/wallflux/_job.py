"""Does a job in a process of its own.

So it can be stopped at any instant, and it shares neither Gmsh's state with the `gmsh` module nor
its BLAS with NumPy, whose threads would compete with its own.
"""
from __future__ import annotations

import contextlib
import json
import os
import pickle
import re
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any, Callable, Iterator, Sequence, Union

from ._build import INTERPRETER
from ._errors import InputError, ResultWarning
from ._inputs import Held
from ._result import Result

Listener = Callable[[str, float], Any]
Progress = Union[bool, Listener, None]
PathLike = Union[str, "os.PathLike[str]"]


def perform(command: str, arguments: Sequence[Any], held: Held, out: PathLike | None,
            progress: Progress) -> Result:
    """`arguments` are those of `command` in _core, after the folder."""
    if out is None:
        with tempfile.TemporaryDirectory(prefix="wallflux-") as scratch:
            return perform(command, arguments, held, Path(scratch, "out"), progress)
    request = (command, [os.fsencode(out), *arguments], held.columns, held.images)
    with listening(progress) as listener:
        outcome, message = ask_worker(request, list(held.images.values()), listener)
    names = {str(descriptor): name for name, descriptor in held.images.items()}
    message = re.sub(r"/proc/self/fd/(\d+)", lambda path: names.get(path[1], path[0]), message)
    if outcome == "refused":
        raise InputError(message)
    if outcome != "done":
        raise RuntimeError(message)
    result = Result(out)
    if message:  # A check has described a part that cannot run yet, and listed its faces.
        error = InputError(message)
        setattr(error, "__notes__", [repr(result)])
        raise error
    return result


def warned(result: Result) -> Result:
    """Raises the result's warnings at the line that called the caller."""
    for warning in result.summary.get("warnings", []):
        # Without a registry of its own, a warning that an earlier result also had would be silent.
        frame = sys._getframe(2)
        warnings.warn_explicit(warning, ResultWarning, frame.f_code.co_filename, frame.f_lineno,
                               frame.f_globals.get("__name__", ""), registry={})
    return result


def ask_worker(request: Any, descriptors: list[int], listener: Listener) -> tuple[str, str]:
    # In a session of its own it does not get the terminal's Ctrl-C, which is ours to act on.
    with tempfile.TemporaryFile() as errors, subprocess.Popen(
            [INTERPRETER, "-I", "-S", Path(__file__).with_name("_worker.py")], bufsize=0,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors, pass_fds=descriptors,
            start_new_session=True) as worker:
        assert worker.stdin is not None and worker.stdout is not None
        try:
            with contextlib.suppress(BrokenPipeError), open(
                    worker.stdin.fileno(), "wb", closefd=False) as stream:
                pickle.dump(request, stream, protocol=4)
            for line in worker.stdout:
                if line.startswith(b"["):
                    outcome, message = json.loads(line)
                    return outcome, message
                fraction, stage = line.decode(errors="replace").rstrip("\n").split(" ", 1)
                listener(stage, float(fraction))
        except BaseException:
            worker.terminate()  # A result that is being put in place is finished first.
            worker.stdout.close()
            worker.wait()
            raise
        status = worker.wait()
        errors.seek(0)
        said = errors.read().decode(errors="replace").strip()
        cause = "it was killed, probably for want of memory" if status == -9 else said
        return "failed", f"wallflux stopped with status {status}: {cause}"


@contextlib.contextmanager
def listening(progress: Progress) -> Iterator[Listener]:
    """By default, progress is shown on a terminal and in a notebook, as one line."""
    if callable(progress):
        yield progress
        return
    stream = sys.stderr
    if progress is None:
        progress = stream is not None and (stream.isatty() or "ipykernel" in sys.modules)
    width = 0

    def show(stage: str, fraction: float) -> None:
        nonlocal width
        if progress:
            text = "" if fraction == 1 else f"{stage} {fraction:.0%}" if fraction > 0 else stage
            print(f"\r{text:{width}}\r", end="", file=stream, flush=True)
            width = max(len(text), 1)

    try:
        yield show
    finally:
        show("", 1)
