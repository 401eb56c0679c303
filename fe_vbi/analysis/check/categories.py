"""Which codes apply to a detail, and its S-N curve under each."""

import math
from dataclasses import replace

from fe_vbi.analysis.kinds import code_of
from fe_vbi.bridge.kinds import KINDS
from fe_vbi.codes import CodeCheck, Step
from fe_vbi.errors import InputError, warn
from fe_vbi.fatigue import SNCurve
from fe_vbi.fatigue.categories import RECALLED
from fe_vbi.project.check import US_CODES, Check, CheckDetail
from fe_vbi.project.detail import Detail, kind_curve
from fe_vbi.project.record import Channel
from fe_vbi.project.schema import Project

_CURVE_SYMBOLS = {"A", "ΔF_TH", "F_sr", "Δσ_C"}  # the steps that hold a curve's constants


def curves_of(
    project: Project, detail: Detail | Channel, setting: CheckDetail, table: Check
) -> dict[str, SNCurve]:
    """The codes that apply to the detail, each with its curve before any partial factor."""
    curves = {}
    for code in dict.fromkeys(table.chosen_codes):
        is_us = code in US_CODES
        key = "aashto_category" if is_us else "eurocode_category"
        curve = getattr(setting, key) or detail.category
        if curve is None:
            continue
        if curve.name.startswith("EN " if is_us else "AASHTO "):
            if not table.codes and not getattr(setting, key):
                continue
            if (
                isinstance(detail, Detail)
                and detail.kind
                and _takes_category_of_kind(project, detail, setting)
            ):
                curve = kind_curve(detail.kind, "AASHTO" if is_us else "EN", detail._sizes)
            else:
                warn(
                    f'"{detail.name}" is checked on {curve.name}, a category of another code. '
                    f"To give it the right one, set {key} in check.details."
                )
        curves[code] = curve
    _check_suitability(detail, curves)
    return curves


def marked_if_recalled(
    check: CodeCheck, project: Project, detail: Detail | Channel, setting: CheckDetail
) -> CodeCheck:
    """The check, with its curve's constants marked if the category is only recalled."""
    family = "AASHTO" if check.code in US_CODES else "EN"
    if (
        isinstance(detail, Detail)
        and detail.kind
        and _takes_category_of_kind(project, detail, setting)
    ):
        is_recalled, key = family in KINDS[detail.kind].recalled, "category or inventory.category"
    else:
        is_recalled, key = check.category in RECALLED, "category = { based_on = … }"
    if not is_recalled:
        return check

    def mark(*steps: Step) -> tuple[Step, ...]:
        return tuple(replace(s, recalled=key) if s.symbol in _CURVE_SYMBOLS else s for s in steps)

    verdicts = tuple(
        replace(verdict, working=mark(*verdict.working), resistance=mark(verdict.resistance)[0])
        for verdict in check.checks
    )
    return replace(check, steps=mark(*check.steps), checks=verdicts)


def _takes_category_of_kind(project: Project, detail: Detail, setting: CheckDetail) -> bool:
    """Whether the user has left the category to the detail's `kind`."""
    by_kind = project.inventory.category if project.inventory else {}
    given = "category" in detail.model_fields_set or detail.kind in by_kind
    other = (
        setting.eurocode_category
        if code_of(project, detail) == "AASHTO"
        else setting.aashto_category
    )
    return not (given or other)


def _check_suitability(detail: Detail | Channel, curves: dict[str, SNCurve]) -> None:
    """Refuse a detail that is no stress, and warn of one that the codes' rules do not cover."""
    if curves and isinstance(detail, Detail) and detail.unit != "Pa":
        raise InputError(f'check.details: "{detail.name}" is a {detail.quantity}, not a stress.')
    if detail.has_life and not curves:
        warn(f'"{detail.name}" has no category, so it is not checked.')
    if curves and detail.measured_crack:
        found = f'A crack was found at "{detail.name}".'
        warn(f"{found} The codes' checks assume that there is none.", effect=math.inf)
    if any(curve.name.startswith("concrete") for curve in curves.values()):
        warn(f'"{detail.name}" is concrete, and these codes\' fatigue rules are made for steel.')
