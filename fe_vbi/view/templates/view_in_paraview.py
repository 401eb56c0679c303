"""Opens these results in ParaView, each in a tab of its own. Written by fe_vbi.

    paraview --script=view_in_paraview.py     or in ParaView: View > Python Shell > Run Script
    pvbatch view_in_paraview.py               saves a picture of each tab instead

Every file has the cell arrays "part" and "girder". To see one alone, add a Threshold on it.
"""

import json
import math
import sys
from pathlib import Path
from typing import Any

from paraview import servermanager, simple

SETTINGS = json.loads("{}")
PROGRAM = Path(servermanager.vtkProcessModule.GetProcessModule().GetProgramPath())
IN_A_WINDOW = PROGRAM.name.lower().startswith("paraview")
INK, GREY = [0.11, 0.14, 0.19], [0.76, 0.8, 0.84]


def results_folder() -> Path:
    """Some versions of ParaView do not tell a script where it is."""
    here = Path(globals().get("__file__", ".")).absolute().parent
    for folder in (here, Path.cwd(), Path(SETTINGS["folder"])):
        if (folder / "view_in_paraview.py").is_file():
            return folder
    raise SystemExit("Start ParaView in the folder of the results.")


def read(scene: dict[str, Any], file: str) -> Any:
    source = simple.OpenDataFile(str(FOLDER / file))
    simple.RenameSource(f"{scene['name']}: {file}", source)
    source.UpdatePipeline()
    return source


def show_plain(source: Any, view: Any, colour: list[float], opacity: float = 1.0) -> None:
    display = simple.Show(source, view)
    display.ColorArrayName = ["POINTS", ""]
    display.AmbientColor = display.DiffuseColor = colour
    display.Opacity, display.LineWidth = opacity, 2


def converted(source: Any, colours: dict[str, Any]) -> Any:
    """The files are metric, so a filter gives the array in the unit of the colour bar."""
    scaled = simple.Calculator(registrationName=colours["title"], Input=source)
    scaled.AttributeType = "Cell Data" if colours["on"] == "CELLS" else "Point Data"
    scaled.Function = f"{colours['array']} * {colours['factor']!r}"
    scaled.ResultArrayName = colours["title"]
    return scaled


def show_coloured(source: Any, view: Any, colours: dict[str, Any]) -> Any:
    array = colours["array"]
    if colours.get("factor", 1) != 1:
        source, array = converted(source, colours), colours["title"]
    display = simple.Show(source, view)
    simple.ColorBy(display, (colours["on"], array))
    display.Ambient, display.Diffuse, display.LineWidth = 0.6, 0.45, 3
    scale = simple.GetColorTransferFunction(array)
    scale.ApplyPreset(colours["preset"], True)
    if colours.get("inverted"):
        scale.InvertTransferFunction()
    scale.RescaleTransferFunction(*colours["range"])
    scale.AutomaticRescaleRangeMode = "Never"
    scale.NanColor = GREY
    if colours.get("logarithmic"):
        scale.MapControlPointsToLogSpace()
        scale.UseLogScale = 1
    display.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(scale, view)
    bar.Title, bar.ComponentTitle = colours["title"], ""
    bar.TitleColor = bar.LabelColor = INK
    bar.Orientation, bar.WindowLocation, bar.ScalarBarLength = "Horizontal", "Lower Center", 0.45
    bar.AutomaticLabelFormat, bar.LabelFormat, bar.RangeLabelFormat = 0, "%.4g", "%.4g"
    return display


def cells_with(source: Any, array: str, low: float, high: float, name: str, invert: int = 0) -> Any:
    cells = simple.Threshold(registrationName=name, Input=source, Scalars=["CELLS", array])
    cells.LowerThreshold, cells.UpperThreshold, cells.Invert = low, high, invert
    return cells


def modes(scene: dict[str, Any], view: Any) -> None:
    warp = simple.WarpByVector(registrationName="Mode", Input=read(scene, "modes.vtu"))
    warp.Vectors = ["POINTS", scene["colours"]["array"]]
    show_coloured(warp, view, scene["colours"])


def crossing(scene: dict[str, Any], view: Any) -> None:
    warp = simple.WarpByVector(registrationName="Deflected", Input=read(scene, "crossing.pvd"))
    warp.Vectors, warp.ScaleFactor = ["POINTS", "displacement"], scene["warp"]
    bridge = simple.ExtractBlock(registrationName="Bridge", Input=warp, Selectors=["//bridge"])
    wheels = simple.ExtractBlock(registrationName="Wheels", Input=warp, Selectors=["//wheels"])
    if scene["colours"]["on"] == "CELLS":  # Concrete has no stress, and is seen through.
        show_plain(cells_with(bridge, "stress_mpa", -1e30, 1e30, "Concrete", 1), view, GREY, 0.25)
        bridge = cells_with(bridge, "stress_mpa", -1e30, 1e30, "Steel")
    show_coloured(bridge, view, scene["colours"])
    arrows = simple.Glyph(registrationName="Wheel forces", Input=wheels, GlyphType="Arrow")
    arrows.OrientationArray = arrows.ScaleArray = ["POINTS", "wheel_force_kn"]
    arrows.ScaleFactor, arrows.GlyphMode = scene["arrow"], "All Points"
    arrows.GlyphTransform.Translate = [-1, 0, 0]  # so that the tip stands on the deck
    show_plain(arrows, view, INK)
    animation = simple.GetAnimationScene()
    animation.UpdateAnimationUsingDataTimeSteps()
    animation.AnimationTime = view.ViewTime = scene["time"]


def fatigue_map(scene: dict[str, Any], view: Any) -> None:
    show_coloured(read(scene, "fatigue_map.vtu"), view, scene["colours"])


def welds(scene: dict[str, Any], view: Any) -> None:
    show_plain(read(scene, "modes.vtu"), view, GREY, 0.35)
    source = read(scene, "welds.vtu")
    display = show_coloured(source, view, scene["colours"])
    display.PointSize, display.RenderPointsAsSpheres = 9, 1
    worst = cells_with(source, "rank", 1, len(scene["worst"]), "The worst welds")
    large = simple.Show(worst, view)
    large.ColorArrayName = ["POINTS", scene["colours"]["array"]]
    large.LookupTable, large.Ambient, large.Diffuse = display.LookupTable, 0.6, 0.45
    large.PointSize, large.RenderPointsAsSpheres = 20, 1
    # Each number is moved along the first line of sight, so that nothing hides it.
    eye, focus, _, half_height = scene["camera"]
    step = 0.2 * half_height / math.dist(eye, focus)
    for rank, point in enumerate(scene["worst"], 1):
        nearer = [point[axis] + step * (eye[axis] - focus[axis]) for axis in range(3)]
        label = simple.Show(simple.Text(registrationName=f"Rank {rank}", Text=f"  {rank}"), view)
        label.TextPropMode, label.BillboardPosition = "Billboard 3D Text", nearer
        label.Color, label.FontSize, label.Bold = [0, 0, 0], 22, 1


def open_scene(scene: dict[str, Any]) -> Any:
    view = simple.CreateRenderView()
    simple.AssignViewToLayout(view, simple.CreateLayout(scene["name"]))
    if not IN_A_WINDOW:
        view.ViewSize = SETTINGS["pixels"]
    view.UseColorPaletteForBackground, view.Background = 0, [1, 1, 1]
    view.OrientationAxesLabelColor = INK
    globals()[scene["draw"]](scene, view)
    text = scene["caption"] + (scene.get("hint", "") if IN_A_WINDOW else "")
    caption = simple.Show(simple.Text(registrationName="Caption", Text=text), view)
    caption.Color = INK
    simple.Render(view)  # The first drawing would move the camera.
    position, focus, up, half_height = scene["camera"]
    view.CameraPosition, view.CameraFocalPoint, view.CameraViewUp = position, focus, up
    view.CenterOfRotation = focus
    view.CameraParallelProjection, view.CameraParallelScale = 1, half_height
    simple.Render(view)
    return view


FOLDER = results_folder()
for each in SETTINGS["scenes"]:
    opened = open_scene(each)
    if not IN_A_WINDOW:
        picture = FOLDER / f"paraview_{each['draw']}.png"
        simple.SaveScreenshot(str(picture), opened)
        sys.stdout.write(f"Saved {picture.name}\n")
