"""The commands of wallflux, as functions."""
from __future__ import annotations

import numbers
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Union

from ._errors import InputError
from ._inputs import Held, is_frame
from ._job import PathLike, Progress, perform, warned
from ._result import Result

Case = Union[PathLike, Mapping[str, Any]]
MOST_THREADS = 1024


def run(case: Case, overrides: Mapping[str, Any] | None = None, *, out: PathLike | None = None,
        threads: int | None = None, progress: Progress = None) -> Result:
    """Runs a case, as `wallflux run` does.

    Args:
        case: The path of a case file or a campaign, or a dict shaped like a case file. In a dict,
            a table may be a dict of arrays or a pandas frame, and an image may be an array.
        overrides: Values by dotted key, such as {"mesh.refinement": 2}, as for `--set`.
        out: A folder for the result's files. Without it, none are left behind.
        threads: How many to use. By default, one for each core.
        progress: Whether to show progress; by default it is shown on a terminal and in a notebook.
            Or a function, which is called with the name of a stage and the fraction of it done.

    Raises:
        InputError: The case, or data that it names, must be mended.
        RuntimeError: The run failed for another reason.

    Each reason to doubt the result is issued as a ResultWarning.
    """
    return warned(on_case("run", case, overrides, out, threads, progress))


def check(case: Case, overrides: Mapping[str, Any] | None = None, *, out: PathLike | None = None,
          threads: int | None = None, progress: Progress = None) -> Result:
    """Reads and meshes a case without solving it, as `wallflux check` does.

    The arguments and the exceptions are those of `run`. The result tells what a run will cost, and
    its `summary["notes"]` what was understood of each table and image.
    """
    return warned(on_case("check", case, overrides, out, threads, progress))


def correlate(table: Any, response: str, *, power_law: str | Sequence[str] = (), form: str = "",
              formula: str = "", constant: Mapping[str, float] | None = None,
              where: Mapping[str, tuple[float | None, float | None]] | None = None,
              start: Mapping[str, float] | None = None, fix: Mapping[str, float] | None = None,
              out: PathLike | None = None) -> Result:
    """Fits a correlation to a table, as `wallflux correlate` does.

    Args:
        table: A path, a dict of arrays or a pandas frame.
        response: The column to fit.
        power_law: Fit C times a power of each of these columns. Give this, `form` or `formula`.
        form: Fit the form "entrance", "exit" or "blowing".
        formula: Fit this. Names that are not columns are its coefficients.
        constant: Factors that the table lacks.
        where: Use only the rows in which these columns lie between two bounds. None is no bound.
        start: Where the search for these coefficients starts.
        fix: Hold these coefficients at their values.
        out: A folder for the fit and its report.
    """
    def assignments(values: Mapping[str, Any] | None) -> list[str]:
        return [f"{name}={value}" for name, value in (values or {}).items()]

    spans = {}
    for name, bounds in (where or {}).items():
        if isinstance(bounds, str) or not hasattr(bounds, "__len__") or len(bounds) != 2:
            raise InputError(f"where: {name} = {bounds!r}: give two bounds, as in (1000, None)")
        spans[name] = ":".join("" if bound is None else str(bound) for bound in bounds)
    with Held() as held:
        if isinstance(table, Mapping) or is_frame(table):
            table = held.table(table, ("table",))
        factors = [power_law] if isinstance(power_law, str) else list(power_law)
        arguments = [path_of(table, "table"), response, factors, form, formula,
                     *map(assignments, (constant, spans, start, fix))]
        return warned(perform("correlate", arguments, held, out, False))


def load(folder: PathLike) -> Result:
    """Opens a result that was stored earlier, by `out` or by the command, in any release.

    Its warnings are issued again. Raises InputError if the folder holds no whole result.
    """
    path = Path(os.fsdecode(path_of(folder, "folder")))
    return warned(Result(path.parent if path.is_file() else path))


def path_of(value: Any, what: str) -> bytes:
    if not isinstance(value, (str, os.PathLike)):
        raise InputError(f"the {what} is of the type {type(value).__name__}; give a path"
                         + ("" if what == "folder" else " or a dict"))
    return os.fsencode(value)


def on_case(command: str, case: Case, overrides: Mapping[str, Any] | None, out: PathLike | None,
            threads: int | None, progress: Progress) -> Result:
    if threads is not None and not (isinstance(threads, numbers.Integral)
                                    and 1 <= threads <= MOST_THREADS):
        raise InputError(f"threads = {threads!r}: give a whole number from 1 to {MOST_THREADS}")
    if not isinstance(overrides or {}, Mapping):
        raise InputError(f'overrides = {overrides!r:.60}: give a dict, as in {{"time.end": 20}}')
    with Held() as held:
        if isinstance(case, Mapping):
            file, text = b"case", "\n".join(held.entries({"format": 1, **case}, ())) + "\n"
        else:
            file, text = path_of(case, "case"), ""
        changes = [f"{key}={held.toml(value, tuple(key.split('.')))}"
                   for key, value in (overrides or {}).items()]
        return perform(command, [file, text, changes, int(threads or 0)], held, out, progress)
