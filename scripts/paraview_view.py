"""Sets up a first view of a wallflux result in ParaView.

  paraview --script=paraview_view.py            shows $WALLFLUX_RESULTS, or else ./results
  pvpython paraview_view.py FOLDER PICTURE.png  saves the view as a picture

Run as a macro, it takes the result that is selected in the pipeline browser.
"""
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from paraview import servermanager, simple

# The first of these that the result has gives the colours.
TITLES = {"h": "h [W/m2K]", "q": "q [W/m2]", "T": "T [K]"}
# The colours of channels as they were drawn, and of other places that fit as well.
GHOSTS = {"channels-drawn": [0.85, 0.35, 0.0], "channels-other": [0.8, 0.4, 0.7]}


@dataclass
class Block:
    name: str
    source: Any
    data: Any

    def has(self, field: str) -> bool:
        return bool(self.values(field))

    def values(self, field: str) -> list[float]:
        array = self.data.GetPointData().GetArray(field)
        if array is None or array.GetNumberOfComponents() != 1:
            return []
        stride = array.GetNumberOfTuples() // 20000 + 1
        values = (array.GetValue(i) for i in range(0, array.GetNumberOfTuples(), stride))
        return [value for value in values if value == value]

    def dimension(self) -> int:
        return int(self.data.GetNumberOfCells() and self.data.GetCell(0).GetCellDimension())


def open_result(folder: Path) -> Any:
    for name in ("result.pvd", "result.vtm"):
        if (folder / name).exists():
            return simple.OpenDataFile(str(folder / name))
    raise SystemExit(f"{folder} holds no result.vtm or result.pvd. Name a folder of results.")


def split(reader: Any, time: float) -> list[Block]:
    """Makes each block an item of the pipeline, under its own name."""
    reader.UpdatePipeline(time)
    whole = reader.GetClientSideObject().GetOutputDataObject(0)
    blocks = []
    item = whole.NewIterator()
    while not item.IsDoneWithTraversal():
        name = item.GetCurrentMetaData().Get(whole.NAME())
        source = simple.ExtractBlock(Input=reader, registrationName=name,
                                     Selectors=[f"//*[@cid='{item.GetCurrentFlatIndex()}']"])
        data = item.GetCurrentDataObject()
        blocks.append(Block(name, source, data.NewInstance()))
        blocks[-1].data.ShallowCopy(data)
        item.GoToNextItem()
    return blocks


def value_range(reader: Any, blocks: list[Block], field: str) -> tuple[float, float]:
    """Over the first and last moments, without the extreme 1% at either end."""
    values = [value for block in blocks for value in block.values(field)]
    if len(times_of(reader)) > 1:
        reader.UpdatePipeline(times_of(reader)[0])
        first = servermanager.Fetch(reader)
        for k, block in enumerate(blocks):
            values += Block(block.name, None, first.GetBlock(k)).values(field)
    values.sort()
    return values[len(values) // 100], values[-1 - len(values) // 100]


def times_of(reader: Any) -> list[float]:
    times = reader.TimestepValues if "TimestepValues" in reader.ListProperties() else []
    return [float(times)] if isinstance(times, float) else list(times or [])


def aim(view: Any, blocks: list[Block]) -> None:
    boxes = [block.data.GetBounds() for block in blocks]
    bounds = [(max if k % 2 else min)(box[k] for box in boxes) for k in range(6)]
    flat = bounds[4] == bounds[5]
    view.InteractionMode = "2D" if flat else "3D"
    view.CameraFocalPoint = [0, 0, 0]
    view.CameraPosition = [0, 0, 1] if flat else [-0.4, -1, 0.5]
    view.CameraViewUp = [0, 1, 0] if flat else [0, 0, 1]
    view.ResetCamera(bounds)


def show(reader: Any) -> Any:
    """Colours the walls by the answer, and leaves the rest of the part translucent round them."""
    view = simple.GetActiveViewOrCreate("RenderView")
    view.UseColorPaletteForBackground = 0
    view.Background = [1, 1, 1]
    view.OrientationAxesLabelColor = [0, 0, 0]
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    scene.AnimationTime = view.ViewTime = (times_of(reader) or [0.0])[-1]
    blocks = split(reader, view.ViewTime)
    simple.Hide(reader, view)

    surfaces = [block for block in blocks if block.dimension() > 0] or blocks
    if any(block.name == "channels-found" for block in blocks):  # The faces would hide them.
        surfaces = [block for block in surfaces if block.name == "walls"]
    field = next((name for name in TITLES if any(block.has(name) for block in surfaces)), "")
    coloured = [block for block in surfaces if block.has(field)]
    for block in blocks:
        display = simple.Show(block.source, view)
        display.LineWidth = 5 if block in coloured else 2
        display.PointSize = 4
        if block in coloured:
            simple.ColorBy(display, ("POINTS", field))
            display.Ambient, display.Diffuse = 0.6, 0.4
        else:
            display.ColorArrayName = ["POINTS", ""]
            display.AmbientColor = display.DiffuseColor = [0.5, 0.55, 0.6]
            display.Opacity = 0.12 if coloured and block.dimension() > 1 else 1
        if block.name in GHOSTS:
            display.AmbientColor = display.DiffuseColor = GHOSTS[block.name]
            display.Opacity = 0.35 if block.dimension() > 1 else 1
        elif block.name == "channels-found":  # The coloured walls are in the same place.
            simple.Hide(block.source, view)
    if coloured:
        colours = simple.GetColorTransferFunction(field)
        colours.ApplyPreset("Viridis (matplotlib)", True)
        colours.AutomaticRescaleRangeMode = "Never"
        colours.RescaleTransferFunction(*value_range(reader, blocks, field))
        colours.NanColor = [0.8, 0.8, 0.8]
        bar = simple.GetScalarBar(colours, view)
        bar.Title, bar.ComponentTitle, bar.Visibility = TITLES[field], "", 1
        bar.TitleColor = bar.LabelColor = [0, 0, 0]
        bar.RangeLabelFormat = "%.4g"
        bar.TitleFontSize = bar.LabelFontSize = 20
    simple.Render(view)
    aim(view, coloured or blocks)
    simple.Render(view)
    return view


def main(arguments: list[str]) -> None:
    reader = None if arguments else simple.GetActiveSource()
    folder = arguments[0] if arguments else os.environ.get("WALLFLUX_RESULTS", "results")
    view = show(reader or open_result(Path(folder)))
    if len(arguments) > 1:
        simple.SaveScreenshot(arguments[1], view, ImageResolution=[1600, 1000],
                              FontScaling="Do not scale fonts")


# ParaView runs scripts and macros under the name of its console.
if __name__ in ("__main__", "__vtkconsole__"):
    main(sys.argv[1:] if Path((sys.argv or [""])[0]).name == "paraview_view.py" else [])
