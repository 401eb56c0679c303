"""Every detail of a project under the design codes."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from fe_vbi.analysis.basis import origins
from fe_vbi.analysis.check.categories import curves_of
from fe_vbi.analysis.check.checker import Checker
from fe_vbi.analysis.check.disagreement import warn_of_unsafe_passes
from fe_vbi.analysis.check.evaluation import source_of_stresses
from fe_vbi.analysis.check.factors import model_assumptions
from fe_vbi.analysis.check.railway import for_a_railway, railway_checks
from fe_vbi.analysis.check.results import CheckResults, DetailChecks
from fe_vbi.analysis.check.sites import site_of
from fe_vbi.analysis.check.traffic import code_traffic
from fe_vbi.analysis.dead_load import dead_stresses, exempting_stress
from fe_vbi.analysis.given_basis import is_stale
from fe_vbi.analysis.inventory.entries import bridge_with_welds, sharing_entries
from fe_vbi.analysis.kinds import with_welds
from fe_vbi.analysis.lives import build_basis, locations
from fe_vbi.analysis.plain_run import run_plainly
from fe_vbi.analysis.results import Results
from fe_vbi.analysis.tables_used import warn_of_unused
from fe_vbi.analysis.vibration import with_vibration
from fe_vbi.basis import Basis
from fe_vbi.codes.lrfd import EDITIONS
from fe_vbi.codes.mbe import MBE
from fe_vbi.codes.mbe.rules import CODE_TRUCK
from fe_vbi.errors import Error, InputError, about, collect_warnings, warn
from fe_vbi.files.axles import read_fleet
from fe_vbi.inputs import choose
from fe_vbi.progress import step
from fe_vbi.project.check import US_CODES, Check, CheckDetail, code_named
from fe_vbi.project.detail import Detail
from fe_vbi.project.record import Channel
from fe_vbi.project.schema import Project


def check(
    project: Project,
    basis: Basis | None = None,
    *,
    codes: str | Iterable[str] | None = None,
    lives: bool = False,
) -> CheckResults:
    """Check each detail with a category, and the inventory. `codes` replaces those of [check].

    A `basis` made elsewhere takes the place of [bridge], as it does for `run`. With `lives`, the
    project's own traffic is driven too, and each detail gets the remaining life that `run` gives.

    >>> import fe_vbi
    >>> project = fe_vbi.load("models/beam_two_spans.toml")
    >>> checks = fe_vbi.check(project, codes="AASHTO LRFD", lives=True)
    >>> for detail in checks.worst_first:
    ...     print(detail.name, detail.passes)
    gusset, long span True
    """
    table = project.check or Check()
    if names := [code_named(c) for c in ([codes] if isinstance(codes, str) else codes or ())]:
        table = table.replace(codes=names)
    with collect_warnings() as warnings, sharing_entries():
        warn(*project.warnings, *(basis.warnings if basis else ()))
        if basis and is_stale(basis, project, locations(project)):
            basis = None
        checks = _check_project(project, table, basis, lives=lives)
    warn(*warnings)
    return replace(checks, warnings=tuple(warnings))


def checks_of(results: Results) -> CheckResults | None:
    """The checks of a run's project. A failure is only a warning, so the lives are not lost."""
    project = results.project
    try:
        with collect_warnings() as warnings:
            checks = _check_project(project, project.check or Check(), results.basis, results)
    except InputError as error:
        warn(f"The checks of [check] are left out. {error}")
        return None
    warn(*warnings)
    return replace(checks, warnings=tuple(warnings))


def _check_project(
    project: Project,
    table: Check,
    basis: Basis | None,
    results: Results | None = None,
    *,
    lives: bool = False,
) -> CheckResults:
    """The checks, with their warnings left to the caller. A run's `results` are reused."""
    if project.railway:
        table, settings = (
            for_a_railway(table),
            _settings_by_detail([d.name for d in project.details], table),
        )
        if results is None:
            warn_of_unused(project, "check")
            results = run_plainly(project, basis)
            warn(*results.warnings)
        return railway_checks(results, table, settings)
    if project.record:
        if set(table.codes or [MBE]) != {MBE}:
            raise InputError(f'A [record] has no bridge to drive on, so only "{MBE}" can check it.')
        table = table.replace(codes=MBE)
    table = _with_fleet_file(table)
    settings = _settings_by_detail([detail.name for detail in _listed_details(project)], table)
    with collect_warnings():  # They are repeated later, once the welds have their categories.
        curves_by_detail = {
            d.name: curves_of(project, d, settings[d.name], table) for d in _listed_details(project)
        }
    codes = {code for curves in curves_by_detail.values() for code in curves}
    if project.inventory:
        bridge_with_welds(project)
        is_us = project.inventory.categories == "AASHTO"
        codes |= {code for code in table.chosen_codes if table.codes or (code in US_CODES) == is_us}
    if not codes:
        raise InputError('No detail can be checked: give one a category, such as "AASHTO E\'".')
    traffic = code_traffic(project, table, is_us=bool(codes & {*US_CODES}))
    counts_cycles = MBE in codes and source_of_stresses(project, table.mbe) != CODE_TRUCK
    if codes & {*EDITIONS} or (MBE in codes and not counts_cycles):
        traffic.single_lane()  # refused now if it is unknown, and not after the model is solved
    if results is None:
        is_driven = counts_cycles or (lives and bool(project.traffic or project.stream))
        # The Manual takes its age and growth from [reliability].
        others = project.model_copy(update={"reliability": None}) if MBE in codes else project
        warn_of_unused(others, "check" if is_driven else "codes only")
        basis = basis or (None if project.record else build_basis(project))
        results = _run_own_traffic(project, basis, is_needed=counts_cycles) if is_driven else None
    assessed = (*results.inventory, *results.details) if results else ()
    checker = Checker(project, table, traffic, {each.name: each for each in assessed})
    any_lane = bool(codes & {*US_CODES}) and not counts_cycles
    details = _check_listed(checker, basis, settings, in_any_lane=any_lane)
    welds = checker.inventory(basis) if basis and project.inventory else ()
    if not (details or welds):
        raise InputError("Nothing can be checked: the inventory found no weld.")
    checks = CheckResults(project.title, traffic.steps, details, (), welds, project)
    assumed = model_assumptions(project, basis, checks)
    if "Eurocode" in checks.codes and basis and not basis.deck.is_beam:
        assumed.append(checker.eurocode_lanes())
    warn_of_unsafe_passes(checks)
    return replace(checks, assumptions=tuple(assumed))


def _listed_details(project: Project) -> Sequence[Detail | Channel]:
    return project.record.channels if project.record else project.details


def _check_listed(
    checker: Checker, basis: Basis | None, settings: dict[str, CheckDetail], *, in_any_lane: bool
) -> tuple[DetailChecks, ...]:
    """The checks of the project's listed details.

    With `in_any_lane`, each weld's worst spot is chosen again, since a code's truck that stands
    anywhere may be worst at another end of the weld than the project's traffic is.
    """
    project, dead, checks = checker.project, {}, []
    if basis:
        is_own = project.bridge is not None and basis in origins
        if is_own and in_any_lane and any(detail.kind for detail in project.details):
            basis = build_basis(project.model_copy(update={"traffic": None, "stream": None}))
        project = with_welds(project, basis)
        dead = dead_stresses(project) if is_own else {}
    with step("Checking the details", len(settings)) as advance:
        for detail in _listed_details(project):
            setting, site = settings[detail.name], None
            if curves_of(project, detail, setting, checker.table):
                if basis and isinstance(detail, Detail):
                    site = site_of(project.bridge, basis, detail, checker.table, setting)
                    site = replace(
                        site, dead_stress=exempting_stress(detail, dead.get(detail.name))
                    )
                checks.append(checker.check(detail, setting, site))
            advance(1)
    return tuple(
        checker.with_flange(detail_checks, settings[detail_checks.name].flange, checks)
        for detail_checks in checks
    )


def _run_own_traffic(project: Project, basis: Basis | None, *, is_needed: bool) -> Results | None:
    """The lives under the project's traffic. Unless `is_needed`, a failure is only a warning."""
    try:
        results = run_plainly(project, basis)
    except Error as error:
        if is_needed:
            raise
        warn(f"There is no remaining life under the project's own traffic. {error}")
        return None
    warn(*results.warnings)
    return with_vibration(results)


def _with_fleet_file(table: Check) -> Check:
    rules = table.caltrans
    if rules.fleet_file is None:
        return table
    fleet = (*rules.fleet, *read_fleet(rules.fleet_file))
    return table.replace(caltrans=rules.replace(fleet=fleet, fleet_file=None))


def _settings_by_detail(names: list[str], table: Check) -> dict[str, CheckDetail]:
    """Each detail's entry in check.details, or an empty one."""
    with about("check.details", end="."):
        listed = [choose(setting.name, names, "detail") for setting in table.details]
    for name, count in Counter(listed).items():
        if count > 1:
            raise InputError(f'check.details: "{name}" is given {count} times.')
    given = dict(zip(listed, table.details, strict=True))
    return {name: given.get(name) or CheckDetail(name=name) for name in names}
