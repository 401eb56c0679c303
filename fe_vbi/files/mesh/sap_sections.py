"""The frame sections of a SAP2000 file, prismatic or not. Its axes 2 and 3 are y and z."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.imported.stated import Bar
from fe_vbi.files.mesh import shapes
from fe_vbi.files.mesh.sap_model import Model
from fe_vbi.files.mesh.sap_tables import Row

SECTIONS = "FRAME SECTION PROPERTIES 01 - GENERAL"
_POWERS = {"linear": 1, "parabolic": 2, "cubic": 3}
_PIECES = 8  # of each length over which the section varies
_SYMMETRIC = ("rectangular", "circle", "pipe", "box/tube", "tube", "general", "double channel")
# The factors on area, shear areas, J, I22, I33, mass and weight, in a section and on a frame.
_ON_SECTION = ("AMod", "A2Mod", "A3Mod", "JMod", "I2Mod", "I3Mod", "MMod", "WMod")
_ON_FRAME = ("AMod", "AS2Mod", "AS3Mod", "JMod", "I22Mod", "I33Mod", "MassMod", "WeightMod")


@dataclass(frozen=True, eq=False)
class _Section:
    """A prismatic section, or a nonprismatic one at one place."""

    row: Row
    constants: Floats
    """Area, shear areas along 2 and 3, J, I22, I33 and I23."""
    factors: Floats
    """The property modifiers, in the order of `_ON_SECTION`."""
    fibre_distances: Floats
    """From the centroid to the top, left, bottom and right; NaN where it is not known."""


@dataclass(frozen=True, eq=False)
class _Segment:
    """A length over which the section varies. The n-th root of each constant varies linearly, with
    n given by `powers`."""

    start: float
    end: float
    first: _Section
    last: _Section
    powers: Floats

    def at(self, x: float) -> _Section:
        t = float(np.clip((x - self.start) / (self.end - self.start), 0, 1))
        a, b = self.first, self.last
        if a.row is b.row:
            return a
        roots = (1 - t) * a.constants ** (1 / self.powers) + t * b.constants ** (1 / self.powers)
        factors, fibre_distances = (
            (1 - t) * a.factors + t * b.factors,
            (1 - t) * a.fibre_distances + t * b.fibre_distances,
        )
        return _Section(a.row, roots**self.powers, factors, fibre_distances)


class FrameSection:
    """The section along one frame. Distances are from the frame's first end."""

    def __init__(self, model: Model, label: str, length: float, frame: Row) -> None:
        self._model, tables = model, model.tables
        self._assigned = tables.defined("FRAME SECTION ASSIGNMENTS", "Frame", label, frame.line)
        row = tables.defined(
            SECTIONS, "SectionName", self._assigned["AnalSect"], self._assigned.line
        )
        self.name, self.shape = row["SectionName"], row.word("Shape")
        modifiers = tables.row("FRAME PROPERTY MODIFIERS", "Frame", label)
        self._factors = np.array(
            [
                modifiers.real(key, modifiers.real(other, 1.0))
                for key, other in zip(_ON_FRAME, _ON_SECTION, strict=True)
            ]
        )
        if self.shape == "nonprismatic":
            self._segments = self._varying(row, length)
            self.shape = self._segments[0].first.row.word("Shape")
        else:
            self._segments = [
                _Segment(0.0, length, section := _section_of(row), section, np.ones(7))
            ]

    def _varying(self, section: Row, length: float) -> list[_Segment]:
        tables, assigned = self._model.tables, self._assigned
        table = "FRAME SECTION PROPERTIES 05 - NONPRISMATIC"
        tables.defined(table, "SectionName", self.name, section.line)
        rows = tables.rows(table, "SectionName", self.name)
        start = 0.0
        if assigned.word("NPSectType") == "advanced":  # The section runs over several frames.
            length = assigned.real("NPSectLen") or length
            start = -assigned.real("NPSectRD") * length
        is_absolute = [row.word("LengthType") == "absolute" for row in rows]
        fixed = np.where(is_absolute, [row.real("AbsLength") for row in rows], 0.0)
        free = np.where(is_absolute, 0.0, [row.real("VarLength") for row in rows])
        if fixed.sum() >= length or not free.any():
            lengths = fixed * length / fixed.sum()
        else:
            lengths = fixed + free * (length - fixed.sum()) / free.sum()
        segments = []
        for row, (a, b) in zip(rows, pairwise(start + np.cumsum([0, *lengths])), strict=True):
            first, last = (
                _section_of(tables.defined(SECTIONS, "SectionName", row[key], row.line))
                for key in ("StartSect", "EndSect")
            )
            about_2, about_3 = (_POWERS.get(row.word(key), 1) for key in ("EI22Var", "EI33Var"))
            if first.row.word("Material") != last.row.word("Material"):
                self._model.recorder.note(
                    row.line, "a segment of two materials has the first all along"
                )
            if b > a:
                segments.append(
                    _Segment(a, b, first, last, np.array([1, 1, 1, 1, about_2, about_3, 1]))
                )
        return segments

    def cuts(self) -> list[float]:
        """Where the frame must be divided for each piece to be nearly prismatic."""
        return [
            x
            for s in self._segments
            for x in np.linspace(
                s.start,
                s.end,
                2 if np.allclose(s.first.constants, s.last.constants) else _PIECES + 1,
            )
        ]

    def _segment(self, x: float) -> _Segment:
        return next((s for s in self._segments if x < s.end), self._segments[-1])

    def bar(self, start: float, end: float) -> tuple[Bar, float]:
        """A piece's section in its principal axes, and their angle."""
        middle, model = (start + end) / 2, self._model
        section = self._segment(middle).at(middle)
        area, shear_2, shear_3, torsion, about_2, about_3, product = section.constants.tolist()
        axial, *factors, on_mass, on_weight = (section.factors * self._factors).tolist()
        # The factor on area goes into the modulus, so that a stress is still N/A + M/S.
        axial = max(axial, 1e-6)
        on_2, on_3, on_torsion, on_22, on_33 = (factor / axial for factor in factors)
        on_22, on_33 = max(on_22, 1e-8), max(on_33, 1e-8)
        inertias = about_2 * on_22, about_3 * on_33, torsion * on_torsion
        shape = shapes.Shape(area, *inertias, product * np.sqrt(on_22 * on_33))
        material_name = self._assigned["MatProp"]
        material_name = (
            section.row.required("Material")
            if material_name.lower() in ("", "default")
            else material_name
        )
        material, shear_modulus = model.material(material_name, section.row.line)
        bar, angle = shape.bar(self.name, material, [shear_2 * on_2 / area, shear_3 * on_3 / area])
        moduli = np.nan_to_num(np.array([about_3, about_2] * 2) / section.fibre_distances)
        if angle:  # The fibres' distances are not known in the principal axes.
            moduli = np.zeros(4)
        return replace(
            bar,
            moduli=tuple(moduli.tolist()),
            stiffness_factor=axial,
            mass_factor=model.mass_factor(on_mass, on_weight),
            shear_modulus=shear_modulus,
        ), angle

    def centroid(self, cardinal: int, start: float, end: float, insertion: Row) -> Floats:
        """(2, 2): at a piece's two ends, the centroid's 2 and 3 from a cardinal point of 1 to 9."""
        segment, offsets = self._segment((start + end) / 2), []
        for top, left, bottom, right in (segment.at(x).fibre_distances for x in (start, end)):
            height = (bottom, (bottom - top) / 2, -top)[(cardinal - 1) // 3]
            aside = (-left, (right - left) / 2, right)[(cardinal - 1) % 3]
            offsets.append([height, 0.0 if np.isnan(aside) and cardinal % 3 == 2 else aside])
        if np.isnan(offsets).any():
            raise insertion.line.fault(
                f'the outline of "{self.name}", which places this point, is not known'
            )
        return np.round(offsets, 9)


def _section_of(row: Row) -> _Section:
    if not row["Area"]:
        raise row.line.fault(
            "this section states no Area. Export the model from the program itself"
        )
    constants = row.reals("Area", "AS2", "AS3", "TorsConst", "I22", "I33", "I23")
    return _Section(
        row, constants, np.array([row.real(key, 1.0) for key in _ON_SECTION]), _fibre_distances(row)
    )


def _fibre_distances(row: Row) -> Floats:
    shape, depth, width = row.word("Shape"), row.real("t3"), row.real("t2", row.real("t3"))
    moduli = row.reals("S33Top", "S22Left", "S33Bot", "S22Right")
    if moduli.all() and shape != "general":
        return row.reals("I33", "I22", "I33", "I22") / moduli
    if shape in ("i/wide flange", "tee", "double angle") and depth:
        top = width, row.real("tf")
        bottom = (
            (row.real("t2b", width), row.real("tfb", top[1])) if shape[0] == "i" else (0.0, 0.0)
        )
        web = row.real("tw") * (2 if shape == "double angle" else 1)
        left, up, right, down = shapes.of_plates(
            shapes.i_plates(depth, bottom, top, web)
        ).fibre_distances
        return np.array([up, left, down, right])
    if shape == "general":  # Its sizes may be only for drawing, so its moduli must bear them out.
        moduli = moduli if moduli.all() else row.reals("S33", "S22", "S33", "S22")
        inertias = row.reals("I33", "I22", "I33", "I22")
        stated = np.divide(
            inertias, moduli, out=np.full(4, np.nan), where=(moduli > 0) & (moduli != 1)
        )
        radii = np.sqrt(inertias / row.real("Area"))
        return np.where((stated > 0.3 * radii) & (stated < 5 * radii), stated, np.nan)
    known = shape in _SYMMETRIC or shape == "channel"
    across = width / 2 if shape in _SYMMETRIC and width else np.nan
    return np.array([depth / 2, across] * 2) if known and depth else np.full(4, np.nan)
