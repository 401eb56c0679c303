"""What a life rests on, in words for the report."""

from collections.abc import Iterator

from fe_vbi.analysis.life.results import CrackLife
from fe_vbi.display import show
from fe_vbi.fatigue import Crack, Detection, SNCurve, Strength
from fe_vbi.fatigue.heaviest import Heaviest, endurance_limit
from fe_vbi.fatigue.reliability.variables import ONLY_CRACK, ONLY_SN, Variable
from fe_vbi.project.reliability import Reliability

Rows = Iterator[tuple[str, str]]
_SOURCES = {
    "moses": "Moses (1990)",
    "grundy": "Grundy and Chitty (1990)",
    "jcss": "the JCSS Probabilistic Model Code",
}


def assumptions(
    strength: Strength,
    crack: Crack | None,
    cracked: CrackLife | None,
    table: Reliability | None,
    variables: tuple[Variable, ...],
    heaviest: Heaviest,
) -> tuple[tuple[str, str], ...]:
    """Pairs of a subject and a sentence."""
    rows: list[tuple[str, str]] = []
    if curve := strength.curve:
        rows += _curve_rows(curve)
    if crack and cracked:
        rows += _crack_rows(crack, cracked.final_size)
    if (curve and endurance_limit(curve)) or (cracked and cracked.threshold_range):
        text = f"Thresholds are judged on the heaviest range of a lifetime: {heaviest.how}."
        rows.append(("Heaviest traffic", text))
    if table and strength.has_life:
        rows += _service_rows(table)
        rows += _inspection_rows(strength, table)
        if variables:
            rows += _reliability_rows(strength, table, variables)
    return tuple(rows)


def _curve_rows(curve: SNCurve) -> Rows:
    text = f"{curve.name}: {show(curve.range, 'Pa')} at {curve.cycles:,.7g} cycles"
    text += f", slope {curve.slope:g}"
    for knee in curve.points[1:]:
        text += f", then slope {knee.slope:g} under {show(knee.range, 'Pa')}"
    yield "S-N curve", f"{text}. Damage is summed by Miner's rule over exact ranges."
    if curve.cutoff:
        cutoff = show(curve.cutoff, "Pa")
        yield "Cut-off", f"Each range under {cutoff} does no damage; all others do."
    if curve.threshold:
        limit = show(curve.threshold, "Pa")
        text = f"Life is infinite only if the heaviest range of a lifetime is under {limit}"
        yield "S-N threshold", f"{text}. Otherwise every cycle counts."


def _crack_rows(crack: Crack, final: float) -> Rows:
    lengths = ("thickness", "width", "cover_plate_thickness", "weld_leg")
    sizes = {key.replace("_", " "): getattr(crack, key) for key in lengths}
    parts = [f"{name} {show(size, 'size')}" for name, size in sizes.items() if size]
    if crack.aspect_ratio:
        shape = "at first" if crack.free_shape else "throughout"
        parts.append(f"a/c = {crack.aspect_ratio:g} {shape}, {crack.bending:.0%} bending")
    if crack.thesis:
        parts.append("the thesis's formula, which leaves out the back face")
    if crack.concentration != 1:
        parts.append(f"stress concentration {crack.concentration:g}")
    initial, last = show(crack.initial, "size"), show(final, "size")
    text = f'The "{crack.model}" model, from {initial} to {last}'
    yield "Crack", f"{'; '.join([text, *parts])}."
    law = crack.growth_law
    text = f"{law.name}: C = {law.C:g} and m = {law.m:g} in {law.units}"
    if law.lower_C:
        text += f", with a lower stage of C = {law.lower_C:g} and m = {law.lower_m:g}"
    yield "Growth law", f"{text}. The whole range counts; the order of the cycles does not."
    threshold = f"{show(law.threshold, 'intensity', '{:.3g}'.format)}, applied to each cycle."
    yield "Crack threshold", threshold if law.threshold else "None."
    if crack.toughness:
        toughness, dead = show(crack.toughness, "intensity"), show(crack.dead_stress or 0.0, "Pa")
        text = f"At {toughness}, under {dead} of dead stress plus the largest range"
        yield "Fracture", f"{text}, without scatter."


def _service_rows(table: Reliability) -> Rows:
    text = f"The bridge is {table.age:g} years old. Traffic grows {table.growth * 100:g} % a year"
    if table.max_trucks_per_day:
        text += f" up to {table.max_trucks_per_day:,g} passages a day"
    if table.past_growth is not None:
        text += f", and grew {table.past_growth * 100:g} % a year in the past"
    yield "Age and traffic", f"{text}."
    for period in table.periods:
        end = "onwards" if period.end is None else f"to {period.end:g} years"
        text = f"Loads × {period.load_factor:g} and passages × {period.traffic_factor:g}."
        yield f"Traffic from age {period.start:g} {end}", text
    if table.resistance_factor != 1:
        text = f"{table.resistance_factor:g} on the remaining S-N life's cycles."
        yield "Resistance factor", text


def _describe_detection(detection: Detection | None) -> str:
    if detection is None:
        return "that is only sure to see a failed detail"
    half, most = show(detection.size_50, "size"), show(detection.size_90, "size")
    return f"that finds half of cracks at {half}, 90 % at {most}"


def _inspection_rows(strength: Strength, table: Reliability) -> Rows:
    for inspection in strength.inspections:
        detection = (inspection.detection or table.detection) if strength.crack else None
        text = f"Nothing was found, by a method {_describe_detection(detection)}."
        if inspection.found:
            size = show(inspection.found, "size")
            text = f"A crack of {size} was measured, with a COV of {inspection.sizing_cov:g}."
            text += " From then on only its growth counts, not the S-N life."
        yield f"Inspection at age {inspection.age:g}", text
    if fleet := strength.fleet:
        text = f"No crack in {fleet.details:,} like details at an age of {fleet.age:g} years"
        method = _describe_detection(fleet.detection if strength.crack else None)
        yield "Fleet", f"{text}, by a method {method}."


def _reliability_rows(
    strength: Strength, table: Reliability, variables: tuple[Variable, ...]
) -> Rows:
    unused = (() if strength.category else ONLY_SN) + (() if strength.crack else ONLY_CRACK)
    used = [v for v in variables if v.name not in unused]
    listed = "; ".join(f"{v.name.replace('_', ' ')} {v.mean:.3g}, {v.cov:.3g}" for v in used)
    text = f"Independent lognormal ratios after {_SOURCES[table.model]}, without partial factors"
    yield "Random variables", f"{text}. Mean and COV: {listed}."
    if strength.fleet:
        shared = ", ".join(v.name.replace("_", " ") for v in used if v.shared) or "nothing"
        yield "Shared by the fleet", f"The same in every detail: {shared}."
    if strength.category and "fatigue_limit" not in table.variables:
        yield "Fatigue limit", "The reliability is that of the finite life, threshold or not."
    text = f"Given for failure by an age of {table.horizon:g} years"
    yield "Safety index", f"{text}, against a target of {table.target_index:g}."
    method = _describe_detection(table.detection if strength.crack else None)
    text = f"Each supposes that those before find nothing, by a method {method}."
    yield "Planned inspections", text
    yield "Sampling", f"{table.samples:,} samples with seed {table.seed}, where sampling is needed."
