"""From a project to what the Manual for Bridge Evaluation asks about each detail."""

from dataclasses import replace

from fe_vbi.analysis.check.traffic import CodeTraffic
from fe_vbi.analysis.life import Life
from fe_vbi.codes.mbe import Mbe, MbeCheck, Member, check_mbe, ranges
from fe_vbi.codes.mbe.rules import CODE_TRUCK, MEASURED, SITE_TRAFFIC
from fe_vbi.codes.site import Site
from fe_vbi.errors import InputError, warn
from fe_vbi.fatigue import SNCurve, Strength, sn_curve
from fe_vbi.fatigue.history import Service
from fe_vbi.project.check import Check
from fe_vbi.project.schema import Project


def source_of_stresses(project: Project, rules: Mbe) -> str:
    """One of the choices of check.mbe.stresses, which the project must be able to give."""
    source = rules.stresses or (MEASURED if project.record else CODE_TRUCK)
    if (source == MEASURED) != bool(project.record):
        needs = "a [record]" if source == MEASURED else "a bridge in place of [record]"
        raise InputError(f'check.mbe.stresses = "{source}" needs {needs}.')
    if source == SITE_TRAFFIC and not (project.stream or project.traffic):
        raise InputError(f'check.mbe.stresses = "{source}" needs a [stream] or [traffic].')
    return source


def evaluate(
    project: Project,
    table: Check,
    traffic: CodeTraffic,
    detail: Strength,
    curve: SNCurve,
    site: Site | None,
    life: Life | None,
) -> MbeCheck:
    """The Manual's check of one detail.

    A measured channel has no `site`. `life` holds the counted cycles, where they are needed.
    """
    rules, source = table.mbe, source_of_stresses(project, table.mbe)
    is_rivet = getattr(detail, "kind", None) == "rivet"
    if rules.sound_rivets and is_rivet and curve.name.startswith("AASHTO D"):
        sound = sn_curve("AASHTO C").factored(detail.partial_factor)
        curve = sound.replace(name=f"{sound.name}, with D's threshold", threshold=curve.threshold)
    if source == CODE_TRUCK and site:
        per_day = traffic.on_the_bridge()
        lanes = rules.lanes or max(table.truck_lanes or len(traffic.lanes), 2)
        presence = ranges.presence_factor(site.station.span, per_day, lanes)
        stress_ranges = ranges.by_code_truck(site, rules, traffic.single_lane(), presence)
    elif not (life and life.passages_per_day):
        raise InputError(f'check.mbe.stresses = "{source}" needs each detail\'s own category.')
    elif site:
        per_day, weighed = life.passages_per_day, bool(project.stream and project.stream.files)
        stress_ranges = ranges.by_site_traffic(
            site, rules, curve, life.spectrum, per_day, weighed=weighed
        )
    else:
        per_day = life.passages_per_day
        stress_ranges = ranges.by_measurement(rules, curve, life.spectrum.scaled(counts=per_day))
    member = _member(project, rules, detail, per_day)
    if site:
        member = replace(
            member,
            load_paths=rules.load_paths or site.load_paths or member.load_paths,
            is_continuous=site.is_continuous if rules.continuous is None else rules.continuous,
            dead_stress=site.dead_stress,
        )
    return check_mbe(stress_ranges, curve, rules, member)


def _member(project: Project, rules: Mbe, detail: Strength, per_day: float) -> Member:
    table = project.reliability
    if table is None or "age" not in table.model_fields_set:
        warn("The Manual's remaining life is that of a new bridge: give reliability.age.")
    service = table or Service()
    inspected = [seen.age for seen in detail.inspections] + [service.age] * rules.uncracked
    given = table.resistance_factor if table and table.resistance_factor != 1 else None
    if given and (rules.resistance_factors or "level" in rules.model_fields_set):
        warn("The Manual's R_R follows check.mbe here, and not reliability.resistance_factor.")
        given = None
    return Member(
        service,
        per_day,
        load_paths=rules.load_paths or 2,
        is_continuous=bool(rules.continuous),
        uncracked_at=None if detail.measured_crack else max(inspected, default=None),
        resistance_factor=given,
    )
