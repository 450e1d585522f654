"""Runs inside ParaView: paraview_checks.py SAMPLE_FOLDER. sample.cpp gives the formulas."""
import math
import sys
from pathlib import Path
from typing import Any

from paraview import servermanager, simple

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts"))
import paraview_view  # noqa: E402

AWKWARD = '</script><img src=x.png onerror=alert(1)> <b>"wall"</b> & é'


def blocks_of(reader: Any, time: float = 0) -> dict[str, Any]:
    return {block.name: block for block in paraview_view.split(reader, time)}


def integral(block: Any, name: str) -> float:
    totals = servermanager.Fetch(simple.IntegrateVariables(Input=block.source))
    array = totals.GetPointData().GetArray(name) or totals.GetCellData().GetArray(name)
    return float(array.GetValue(0))


def check_sample(folder: Path) -> None:
    blocks = blocks_of(simple.OpenDataFile(str(folder / "result.vtm")))
    assert list(blocks) == [AWKWARD, "solid", "pixels"], list(blocks)
    wall = blocks[AWKWARD].data
    assert blocks[AWKWARD].values("h") == [100 + 300 * wall.GetPoint(i)[0] ** 2 for i in range(9)]
    assert math.isnan(wall.GetPointData().GetArray(AWKWARD).GetValue(0))
    assert wall.GetCellData().GetArray("normal").GetTuple(0) == (0, 0, 1)
    assert math.isclose(integral(blocks[AWKWARD], "Area"), 1)
    assert math.isclose(integral(blocks["solid"], "T"), 307)

    # The first row of an image is at the top.
    pixels = blocks["pixels"]
    assert pixels.values("effectiveness")[pixels.data.FindPoint(0.5, 0.25, 0)] == 3

    series = simple.OpenDataFile(str(folder / "result.pvd"))
    assert list(series.TimestepValues) == [0, 0.5, 2]
    moment = blocks_of(series, 0.5)
    assert list(moment) == list(blocks)
    assert moment["solid"].values("T") == [300.5] * 4 + [310.5] * 4


if __name__ == "__main__":
    check_sample(Path(sys.argv[1]))
