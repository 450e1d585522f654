"""Wall heat flux and h from measurements on the outside of a part.

    result = wallflux.run("round-hole/case.toml")
    result.summary["surfaces"]["hole"]["mean_h"]
    result.tables["probes"]["h"]

A case may also be a dict with arrays in place of files. See python.md in the manual.
"""
from ._build import VERSION as __version__
from ._commands import check, correlate, load, run
from ._errors import InputError, ResultWarning
from ._mesh import Mesh
from ._result import Result, Table

__all__ = ["InputError", "Mesh", "Result", "ResultWarning", "Table", "__version__", "check",
           "correlate", "load", "run"]
