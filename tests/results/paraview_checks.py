"""Runs inside ParaView: paraview_checks.py SAMPLE CAMPAIGN. sample.cpp gives the formulas."""
import csv
import math
import statistics
import sys
from pathlib import Path
from typing import Any

from paraview import simple

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts"))
import paraview_view  # noqa: E402

AWKWARD = '</script><img src=x.png onerror=alert(1)> <b>"wall"</b> & é'


def blocks_of(reader: Any, time: float = 0) -> dict[str, Any]:
    return {block.name: block for block in paraview_view.split(reader, time)}


def integral(block: Any, name: str, time: float = 0) -> float:
    integrals = simple.IntegrateVariables(Input=block.source)
    integrals.UpdatePipeline(time)
    totals = integrals.GetClientSideObject().GetOutput()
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
    assert pixels.values("effectiveness")[pixels.data.FindPoint((0.5, 0.25, 0))] == 3

    series = simple.OpenDataFile(str(folder / "result.pvd"))
    assert list(series.TimestepValues) == [0, 0.5, 2]
    moment = blocks_of(series, 0.5)
    assert list(moment) == list(blocks)
    assert moment["solid"].values("T") == [300.5] * 4 + [310.5] * 4


def check_campaign(folder: Path) -> None:
    """ParaView's own integrals over the wall must give the figures of the campaign's table."""
    series = simple.OpenDataFile(str(folder / "result.pvd"))
    assert list(series.TimestepValues) == list(range(1, 10))
    rows = list(csv.DictReader((folder / "campaign.csv").read_text().splitlines()))
    for point in (1, 9):
        blocks = blocks_of(series, point)
        assert {"surface", "walls", "sinks"} <= set(blocks), list(blocks)
        walls, row = blocks["walls"], rows[point - 1]
        assert all(walls.has(name) for name in ("T", "q", "h", "h_low", "h_high"))
        heat_rate, area = integral(walls, "q", point), integral(walls, "Area", point)
        assert math.isclose(heat_rate, float(row["hole.heat_rate [W]"]), rel_tol=0.02), heat_rate
        assert math.isclose(integral(walls, "h", point) / area, float(row["hole.mean_h [W/m2K]"]),
                            rel_tol=0.02)
        # Each is carried to the mesh's points on its own, so q = h (T - T_fluid) holds only nearly.
        misses = [abs(h * (temperature - 290) / flux - 1)
                  for temperature, flux, h in zip(*map(walls.values, "Tqh"), strict=True)]
        assert statistics.median(misses) < 2e-3, statistics.median(misses)

    view = paraview_view.show(series)
    colours = [shown.ColorArrayName[1] for shown in view.Representations
               if hasattr(shown, "ColorArrayName") and shown.Visibility]
    assert sorted(colours) == [""] * (len(blocks) - 1) + ["h"], colours


if __name__ == "__main__":
    check_sample(Path(sys.argv[1]))
    check_campaign(Path(sys.argv[2]))
