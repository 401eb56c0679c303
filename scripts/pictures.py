"""Draw the manual's pictures, and refresh the output that the README and the tutorial quote.

python scripts/pictures.py [NAME ...]

NAME is sketches, readme, fatigue_map, tutorial or a model of the gallery. With none, all are drawn.
The tutorial's picture needs ParaView's pvbatch, and on a server also xvfb-run.
"""

import io
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from PIL import Image

import fe_vbi
from fe_vbi.view import shots, show_crossing, show_map, welds, write_modes
from fe_vbi.view.drawing import Shot, drawing
from sketches import SKETCHES

ROOT = Path(__file__).resolve().parent.parent
IMAGES, MODELS = ROOT / "docs" / "images", ROOT / "models"
TUTORIAL = ROOT / "docs" / "tutorial.md"
GALLERY_PIXELS = (760, 380)
QUOTED_WELDS = 6


def sketches(scratch: Path) -> None:
    for name, sketch in SKETCHES.items():
        (IMAGES / "sketches" / f"{name}.svg").write_text(sketch().svg(), encoding="utf-8")


def readme(scratch: Path) -> None:
    """The example's welds on the bridge, and the head of their list."""
    model = MODELS / "composite_25m.toml"
    _quote(ROOT / "README.md", _command(scratch, "run", str(model), "--inventory", "--out", "out"))
    results = fe_vbi.run(fe_vbi.load(model).replace(inventory={}))
    write_modes(results, scratch)
    figure, ax = plt.subplots(figsize=(8.6, 3.8), layout="constrained")
    ax.imshow(_drawn(*welds.welds_shots(results, scratch / "modes.vtu")))
    ax.set_axis_off()
    dots = [Line2D([], [], ls="", marker="o", color=c, label=name) for _, name, c in welds.BANDS]
    figure.legend(handles=dots, title="Remaining life", loc="upper right", frameon=False)
    _save(_rendered(figure), "welds.png")


def fatigue_map(scratch: Path) -> None:
    """A truck on the example, beside its fatigue map."""
    results = fe_vbi.run(fe_vbi.load(MODELS / "composite_25m.toml"))
    found = fe_vbi.fatigue_map(results, hot_spots=6)
    both = Image.new("RGB", (2400, 700), "white")
    for place, show in enumerate((show_crossing, show_map)):
        show(found, screenshot=(path := scratch / f"{place}.png"))
        with Image.open(path) as half:
            both.paste(half, (1200 * place, 0))
    _save(both.resize((1680, 490), Image.Resampling.LANCZOS), "bridge.png")


def tutorial(scratch: Path) -> None:
    """Follow the tutorial: its TOML blocks together are the project file."""
    blocks = re.findall(r"(?ms)^```toml\n(.*?)^```", TUTORIAL.read_text("utf-8"))
    (scratch / "two_spans.toml").write_text("\n".join(blocks), encoding="utf-8")
    _quote(TUTORIAL, _command(scratch, "run", "two_spans.toml", "--out", "results"))
    # Without -noreset the server restarts between two of ParaView's connections, and may miss one.
    server = ["xvfb-run", "-a", "-s", "-noreset -screen 0 1600x1000x24"]
    display = server if shutil.which("xvfb-run") else []
    subprocess.run([*display, "pvbatch", "results/view_in_paraview.py"], cwd=scratch, check=True)
    with Image.open(scratch / "results" / "paraview_welds.png") as picture:
        _save(picture.resize((1050, 600), Image.Resampling.LANCZOS), "paraview.png")


def gallery(name: str, scratch: Path) -> None:
    project = fe_vbi.load(MODELS / f"{name}.toml")
    if name in CHARTS:
        figure, ax = plt.subplots(figsize=[n / 100 for n in GALLERY_PIXELS], layout="constrained")
        CHARTS[name](project, ax)
        picture = _rendered(figure)
    else:
        basis = fe_vbi.build_basis(project)
        write_modes(basis, scratch)
        marks = {"supports": shots.supports(basis).tolist()}
        large = _drawn(Shot(name, "draw_model", str(scratch / "modes.vtu"), (1520, 760), marks))
        picture = large.resize(GALLERY_PIXELS, Image.Resampling.LANCZOS)
    _save(picture, f"gallery/{name}.png")


def _amplification(project: fe_vbi.Project, ax: Axes) -> None:
    fe_vbi.run_study(project).plot("dynamic_amplification", ax=ax)


def _cycles_by_span(project: fe_vbi.Project, ax: Axes) -> None:
    cycles = fe_vbi.run_study(project).dataset["equivalent_cycles"].isel(detail=0).mean("speed")
    for road in cycles["wang_class"].values:
        ax.plot(cycles["bridge"], cycles.sel(wang_class=road), marker=".", label=road)
    ax.set(xlabel="Span", ylabel="Equivalent cycles in a passage")
    ax.legend(title="Road", frameon=False, loc="upper left", bbox_to_anchor=(1, 1))


def _resurfacing(project: fe_vbi.Project, ax: Axes) -> None:
    lives = fe_vbi.run_study(project).dataset["resurfaced_sn_life_years"].isel(detail=0)
    ax.plot(lives["interval"], lives.squeeze(), marker=".")
    ax.set(xlabel="Interval between resurfacings, years", ylabel="S-N life, years")


def _history(project: fe_vbi.Project, ax: Axes) -> None:
    fe_vbi.run(project).plot_history(ax=ax)


def _cycles(project: fe_vbi.Project, ax: Axes) -> None:
    fe_vbi.run(project).plot_cycles(ax=ax)


# A model is drawn as its mesh, unless it is one beam or its point is its traffic or its study.
CHARTS = {
    "ageing_bridge": _history,
    "beam_two_spans": _history,
    "bhetuwal_15_cases": _amplification,
    "rao_three_spans": _amplification,
    "resurfacing_25m": _resurfacing,
    "stream_25m": _cycles,
    "wang_five_bridges": _cycles_by_span,
}


def _command(folder: Path, *arguments: str) -> str:
    command = [sys.executable, "-m", "fe_vbi", *arguments]
    return subprocess.check_output(command, cwd=folder, encoding="utf-8")


def _quote(page: Path, output: str) -> None:
    """Put the head of the list of welds in the page's block of text."""
    table = output[output.index("The worst") :].splitlines()
    lines = [line.rstrip() for line in table if line.strip()]
    block = "\n".join(["```text", *lines[: 3 + QUOTED_WELDS], "```"])
    text = re.sub(r"(?ms)^```text\n.*?^```", lambda _: block, page.read_text("utf-8"), count=1)
    page.write_text(text, encoding="utf-8")


def _drawn(shot: Shot) -> Image.Image:
    with drawing([shot]) as collect:
        return Image.open(io.BytesIO(collect()[shot.name]))


def _rendered(figure: plt.Figure) -> Image.Image:
    figure.savefig(png := io.BytesIO(), dpi=100)
    plt.close(figure)
    return Image.open(png)


def _save(picture: Image.Image, name: str) -> None:
    """With few colours, which keeps the repository small."""
    small = picture.convert("RGB").quantize(96, Image.Quantize.MAXCOVERAGE, kmeans=500)
    (IMAGES / name).parent.mkdir(exist_ok=True)
    small.save(IMAGES / name, optimize=True)


if __name__ == "__main__":
    jobs: dict[str, Callable[[Path], None]] = {
        job.__name__: job for job in (sketches, readme, fatigue_map, tutorial)
    }
    jobs |= {path.stem: partial(gallery, path.stem) for path in sorted(MODELS.glob("*.toml"))}
    for chosen in sys.argv[1:] or jobs:
        print(chosen, flush=True)
        with tempfile.TemporaryDirectory() as folder:
            jobs[chosen](Path(folder))
