"""Drawing scenes in a child process, since VTK crashes the process that has no OpenGL.

The child works while the parent draws its charts. Pictures are cached, so a run that changes only
the traffic or the road starts no child at all.
"""

import hashlib
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fe_vbi.disk_cache import entry_path, prune, read_entry, write_entry
from fe_vbi.display import Display, showing, units_shown
from fe_vbi.errors import Error, collect_warnings, warn

_NO_OPENGL = "OpenGL is missing or does not work. " + (
    "Update the graphics driver. A remote desktop or a virtual machine may have none."
    if sys.platform == "win32"
    else "On Debian or Ubuntu without a display, install libegl1 and libgl1-mesa-dri."
)
_TRY_OPENGL = (
    "import vtkmodules.vtkRenderingOpenGL2, vtkmodules.vtkRenderingCore as core; "
    "window = core.vtkRenderWindow(); window.SetOffScreenRendering(1); "
    "window.AddRenderer(core.vtkRenderer()); window.Render()"
)
_SERVE = "from fe_vbi.view.drawing import serve; serve(sys.argv[1])"
_LONGEST_WAIT = 180  # s
_PNG_END = b"IEND\xaeB`\x82"


@dataclass(frozen=True)
class Shot:
    """The picture called `name`: a function of `scenes`, given a VTU `file` and its `options`."""

    name: str
    scene: str
    file: str
    pixels: tuple[int, int]
    options: dict[str, Any] = field(default_factory=dict)
    units: str = field(default_factory=units_shown)


@contextmanager
def drawing(shots: Sequence[Shot]) -> Iterator[Callable[[], dict[str, bytes]]]:
    """Start drawing. The function yielded waits, gives each PNG by name, and warns of the rest."""
    paths = _cache_paths(shots)
    entries = {name: read_entry(path) for name, path in paths.items()}
    cached = {name: entry["png"].tobytes() for name, entry in entries.items() if entry}
    with _drawing_afresh([shot for shot in shots if shot.name not in cached]) as finished:

        def collect() -> dict[str, bytes]:
            if drawn := finished():
                with collect_warnings():  # The basis has told of a cache that cannot be written.
                    for name in drawn.keys() & paths.keys():
                        write_entry(paths[name], png=np.frombuffer(drawn[name], np.uint8))
                prune(paths.values())
            return cached | drawn

        yield collect


def _cache_paths(shots: Sequence[Shot]) -> dict[str, Path]:
    """Each shot's cache file, by its name. The hash covers the VTU file and the drawing code."""
    code = [Path(__file__).with_name(f"{name}.py") for name in ("drawing", "scenes", "camera")]
    try:
        files = {*code, *(Path(shot.file) for shot in shots)}
        digests = {file: hashlib.sha256(file.read_bytes()).hexdigest() for file in files}
    except OSError:
        return {}
    drawn_by = [digests[file] for file in code]
    return {
        shot.name: entry_path("picture", drawn_by, replace(shot, file=digests[Path(shot.file)]))
        for shot in shots
    }


@contextmanager
def _drawing_afresh(shots: Sequence[Shot]) -> Iterator[Callable[[], dict[str, bytes]]]:
    if not shots:
        yield dict
        return
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fe_vbi-")))
        (folder / "shots.json").write_text(json.dumps([asdict(shot) for shot in shots]))
        child = stack.enter_context(_start(_SERVE, folder))
        stack.callback(child.kill)

        def collect() -> dict[str, bytes]:
            try:
                child.wait(_LONGEST_WAIT)
            except subprocess.TimeoutExpired:
                (folder / "failure.txt").write_text(f"it took over {_LONGEST_WAIT} s", "utf-8")
            return _pictures(shots, folder)

        yield collect


@cache
def require_opengl() -> None:
    """Raise an error where drawing in this process would crash it."""
    with tempfile.TemporaryDirectory(prefix="fe_vbi-") as folder:
        if _start(_TRY_OPENGL, Path(folder)).wait():
            raise Error(f"Nothing can be drawn, since {_NO_OPENGL}")


def _start(code: str, folder: Path) -> subprocess.Popen[bytes]:
    """Run `code` silently with our imports, in the scratch `folder` that takes any core dump."""
    paths = [str(Path(entry).absolute()) for entry in sys.path]
    command = [sys.executable, "-c", f"import sys; sys.path[:] = sys.argv[2:]; {code}"]
    quiet: Any = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
    return subprocess.Popen([*command, str(folder), *paths], cwd=folder, **quiet)


def _pictures(shots: Sequence[Shot], folder: Path) -> dict[str, bytes]:
    pictures = {}
    for number, shot in enumerate(shots):
        path = folder / f"{number}.png"
        if path.exists() and (content := path.read_bytes()).endswith(_PNG_END):
            pictures[shot.name] = content
    if missing := [shot.name for shot in shots if shot.name not in pictures]:
        failure = folder / "failure.txt"
        cause = (
            f"drawing failed ({failure.read_text('utf-8')})." if failure.exists() else _NO_OPENGL
        )
        warn(
            f"The report lacks these 3D pictures: {', '.join(missing)}. The results and the "
            f"ParaView files are whole, but {cause}"
        )
    return pictures


def serve(folder: str) -> None:
    """The child's side: draw each shot into `folder`."""
    try:
        _draw([Shot(**keys) for keys in json.loads(Path(folder, "shots.json").read_text())], folder)
    except Exception as error:  # The parent reports it, whatever it is.
        if isinstance(error, ImportError) and re.search(r"lib(X11|GL)\.so", str(error)):
            return  # VTK 9.5 cannot be imported without these. With no note, OpenGL is blamed.
        Path(folder, "failure.txt").write_text(f"{type(error).__name__}: {error}"[:300], "utf-8")


def _draw(shots: Sequence[Shot], folder: str) -> None:
    import pyvista
    from PIL import Image

    from fe_vbi.view import scenes

    meshes = {file: pyvista.read(file) for file in {shot.file for shot in shots}}
    # One window serves every shot, so that its shaders are compiled once.
    plotter = pyvista.Plotter(off_screen=True)
    plotter.background_color = "white"
    for number, shot in enumerate(shots):
        plotter.suppress_rendering = True
        plotter.clear_actors()
        plotter.scalar_bars.clear()
        plotter.hide_axes()
        plotter.window_size = shot.pixels
        with showing(Display(shot.units)):
            getattr(scenes, shot.scene)(plotter, meshes[shot.file], **shot.options)
        plotter.suppress_rendering = False
        plotter.render()
        image = Image.fromarray(plotter.screenshot())
        image.save(Path(folder, f"{number}.png"), compress_level=4)
