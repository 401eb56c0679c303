"""The report's section on the model and its modes."""

from collections.abc import Mapping, Sequence

import numpy as np

from fe_vbi.basis import Basis
from fe_vbi.display import shown_unit
from fe_vbi.view.charts import GREY, INK, ORANGE, chart, picture
from fe_vbi.view.document import Picture, Rows, Section, number
from fe_vbi.view.shots import MODEL, is_single_beam, places, supports

_MODES_LISTED = 12


def model_section(basis: Basis, details: Sequence[str], drawn: Mapping[str, bytes]) -> Section:
    frequencies = basis.frequencies_hz[:_MODES_LISTED]
    if not len(frequencies):
        return Section("Model", ["Influence lines stand in for a model, so there are no modes."])
    geometry = basis.geometry
    shells = len(geometry.quads) + len(geometry.triangles)
    elements = " and ".join(
        f"{count:,} {kind} elements"
        for count, kind in ((shells, "shell"), (len(geometry.lines), "beam"))
        if count
    )
    table = Rows(
        ["Mode", *map(str, range(1, len(frequencies) + 1))],
        [
            ["Frequency, Hz", *frequencies],
            ["Damping, %", *100 * basis.damping_ratios[:_MODES_LISTED]],
        ],
        f"{len(basis.frequencies_hz)} modes are kept, up to {number(basis.frequencies_hz[-1])} Hz. "
        "They carry only the dynamic part of each response; the static part is exact.",
    )
    pictures = _line_pictures(basis, details) if is_single_beam(basis) else _pictures(basis, drawn)
    return Section(
        "Model and modes",
        [f"The linear model has {elements} on {len(geometry.points):,} nodes.", *pictures, table],
    )


def _pictures(basis: Basis, drawn: Mapping[str, bytes]) -> list[Picture | str]:
    if MODEL not in drawn:
        return ["The 3D pictures could not be drawn: see the warnings. modes.vtu holds them."]
    caption = "The model from below. The numbers are those of the details in the summary."
    if len(supports(basis)):
        caption += " Orange dots are rigid vertical supports; springs are not drawn."
    return [
        Picture(drawn[MODEL], caption, "wide"),
        *(
            Picture(drawn[f"mode {count}"], f"Mode {count}: {number(frequency)} Hz", "small")
            for count, frequency in enumerate(basis.frequencies_hz, 1)
            if f"mode {count}" in drawn
        ),
    ]


def _line_pictures(basis: Basis, details: Sequence[str]) -> list[Picture | str]:
    order = np.argsort(basis.geometry.points[:, 0])
    along = shown_unit("position")
    x = along.of(basis.geometry.points[order, 0])
    with chart(f"x, {along.unit}", "") as axes:
        axes.plot(x, 0 * x, color=GREY, linewidth=4, label="Beam")
        if len(held := along.of(supports(basis)[:, 0])):
            axes.plot(held, 0 * held - 0.1, "^", color=INK, markersize=9, label="Rigid supports")
        marked = [along.of(point[0]) for point in places(basis, details)]
        axes.plot(marked, [0] * len(marked), "o", color=ORANGE, label="Details")
        for place in dict.fromkeys(marked):
            names = "\n".join(str(i) for i, other in enumerate(marked, 1) if other == place)
            axes.text(place, 0.1, names, color=INK, ha="center", va="bottom")
        axes.set(ylim=(-1, 1.5), yticks=[], xmargin=0.04)
        axes.spines["left"].set_visible(False)
        model = picture(axes, "The beam, with the summary's details. Springs are not drawn.")
    with chart(f"x, {along.unit}", "Upward movement, scaled") as axes:
        for count, shape in enumerate(basis.mode_shapes[:4, order, 2], 1):
            label = f"{count}: {number(basis.frequencies_hz[count - 1])} Hz"
            axes.plot(x, shape / (np.abs(shape).max() or 1.0), label=label)
        return [model, picture(axes, "The lowest mode shapes.")]
