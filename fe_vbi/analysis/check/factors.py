"""What lies between the model and a check's first figures, in words for the sheet."""

from fe_vbi.analysis import dead_load
from fe_vbi.analysis.basis import origins
from fe_vbi.analysis.check.results import CheckResults
from fe_vbi.analysis.kinds import NOMINAL, kind_in_words
from fe_vbi.basis import Basis
from fe_vbi.bridge.kinds import KINDS
from fe_vbi.display import show
from fe_vbi.project.detail import Detail
from fe_vbi.project.schema import Project

Facts = list[tuple[str, str]]
_HOT_SPOT = "At the hot spot: extrapolated to the toe from 0.4 and 1.0 plate thicknesses away"
_OWN_STRESS = {
    "web gap": f"{_HOT_SPOT}, in a local model of the gap",
    "stud": "The shear flow into the slab, averaged over two depths of the girder, times the "
    "pitch and divided by the area of a row's shanks",
}
_COMPRESSION = (
    "LRFD and the Manual exempt a detail that the dead load keeps in compression, as its working "
    "then shows. Every other check counts the whole range"
)
_STRESS = {
    "nominal": "Nominal, as the section Basis defines it",
    "axial": "The member's axial force over its gross area",
    "own": "The local stress that its kind describes",
}


def model_assumptions(project: Project, basis: Basis | None, checks: CheckResults) -> Facts:
    """How the bridge was modelled, and how a weld's stress is read from it."""
    if not (project.bridge and basis and basis in origins):
        return [("Model", "Given as a basis that was made elsewhere")] if basis else []
    assumed = dict(dead_load.assumptions(project.bridge))
    if "Compression" in assumed and not project.railway:
        assumed["Compression"] = _COMPRESSION
    facts = [*project.bridge.describe(), *assumed.items()]
    if any(detail.kind and KINDS[detail.kind].stress == "nominal" for detail in checks.worst_first):
        facts.append(("Stress at welds", NOMINAL))
    return facts


def stress_and_strength(
    project: Project, detail: Detail, mean_stress: float | None = None
) -> Facts:
    """The detail's kind, and each factor that is already in its stress or in its category.

    `mean_stress` is the dead-load stress in Pa, where the checked cycles allow for it.
    """
    facts = []
    if detail.kind:
        kind = KINDS[detail.kind]
        spot = f'; read at its spot "{detail.spot}"' if detail.spot else ""
        facts.append(("Kind", f"{detail.kind}: {kind_in_words(project, detail)}{spot}"))
        facts.append(("Stress", _OWN_STRESS.get(detail.kind) or _STRESS[kind.stress]))
        facts += [*_net_section(detail), *_size_effect(detail)]
    elif detail.hot_spot:
        facts.append(("Stress", _HOT_SPOT))
    if mean_stress is not None and dead_load.is_reduced(detail):
        text = "Each range below counts only 60 % of its part in compression, under a dead load of"
        facts.append(("Compression", f"{text} {show(mean_stress, 'Pa')}"))
    if "partial_factor" in detail.model_fields_set:
        text = (
            f"{detail.partial_factor:g}, as partial_factor gives. It is the Eurocode's γMf, for "
            "studs and bars too, in place of any in [check.eurocode]. A US category that is "
            "divided by it says so"
        )
        facts.append(("Partial factor", text))
    return facts


def _net_section(detail: Detail) -> Facts:
    usual = KINDS[detail.kind or ""].net_section
    if not (share := detail.net_section or usual):
        return []
    source = "as given" if detail.net_section else "assumed; net_section overrides it"
    text = f"{share:g} of the gross area ({source}). Every stress below is the model's stress"
    return [("Net section", f"{text} on the gross area, divided by {share:g}")]


def _size_effect(detail: Detail) -> Facts:
    factor = KINDS[detail.kind or ""].size_factor("EN", detail._sizes)
    if factor == 1 or not (thickness := detail._sizes.thickness):
        return []
    sizes = f"{show(0.025, 'size')} / {show(thickness, 'size')}"
    text = f"k_s = ({sizes})^0.2 = {factor:.3f} (EN 1993-1-9, 7.2.2)"
    return [("Size effect", f'{text}. It is in an EN category only if that reads "× {factor:.3f}"')]
