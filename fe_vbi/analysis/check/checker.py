"""One detail, or every weld of the inventory, under the codes that apply."""

from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

from fe_vbi.analysis.check.categories import curves_of, marked_if_recalled
from fe_vbi.analysis.check.evaluation import evaluate
from fe_vbi.analysis.check.factors import stress_and_strength
from fe_vbi.analysis.check.results import DetailChecks, urgency
from fe_vbi.analysis.check.sites import describe, site_of
from fe_vbi.analysis.check.traffic import CodeTraffic, check_lanes_on_deck, eurocode_rules
from fe_vbi.analysis.dead_load import exempting_stress
from fe_vbi.analysis.inventory.entries import entries_of
from fe_vbi.analysis.results import DetailResult
from fe_vbi.basis import Basis
from fe_vbi.bridge.welds.site import WeldSite
from fe_vbi.codes import CodeCheck
from fe_vbi.codes.caltrans import check_caltrans
from fe_vbi.codes.eurocode import Eurocode, check_eurocode, with_flange
from fe_vbi.codes.lines import ranges_of_all
from fe_vbi.codes.lrfd import EDITIONS, check_lrfd
from fe_vbi.codes.mbe import MBE
from fe_vbi.codes.site import Site
from fe_vbi.codes.standard import check_standard
from fe_vbi.display import show
from fe_vbi.errors import about, collect_warnings, warn
from fe_vbi.fatigue import SNCurve, Strength
from fe_vbi.inputs import choose
from fe_vbi.progress import step
from fe_vbi.project.check import US_CODES, Check, CheckDetail
from fe_vbi.project.detail import Detail
from fe_vbi.project.record import Channel
from fe_vbi.project.schema import Project

_CURRENT_CODES = ("AASHTO LRFD", MBE, "Eurocode")


@dataclass(frozen=True)
class Checker:
    """What the checks of all details share. `own` are their results under the project's traffic."""

    project: Project
    table: Check
    traffic: CodeTraffic
    own: dict[str, DetailResult]

    def check(
        self,
        detail: Detail | Channel,
        setting: CheckDetail,
        site: Site | None,
        weld: WeldSite | None = None,
    ) -> DetailChecks:
        """One detail under each code. A `weld` of the inventory skips the older codes, unless
        `check.codes` is given."""
        checks, own = list[CodeCheck](), self.own.get(detail.name)
        life, vibration = (own.life, own.vibration_factor) if own else (None, None)
        for code, curve in curves_of(self.project, detail, setting, self.table).items():
            if weld and not self.table.codes and code not in _CURRENT_CODES:
                continue
            if code in US_CODES and setting.aashto_category is None:
                curve = curve.factored(detail.partial_factor)
            if code == MBE or site is None:
                shared = self.project, self.table, self.traffic
                code_check: CodeCheck = evaluate(*shared, detail, curve, site, life)
            else:
                code_check = self._by_design_code(code, curve, site, detail, setting)
            checks.append(marked_if_recalled(code_check, self.project, detail, setting))
        facts: tuple[tuple[str, str], ...] = ()
        if site and isinstance(detail, Detail):
            facts = *describe(site, weld), *stress_and_strength(self.project, detail)
        kind, remaining = getattr(detail, "kind", None), life.remaining if life else None
        return DetailChecks(detail.name, tuple(checks), kind, facts, remaining, weld, vibration)

    def inventory(self, basis: Basis) -> tuple[DetailChecks, ...]:
        """Every weld at its worst spot, worst first."""
        entries = entries_of(self.project, basis)
        if entries.unclassified or not entries.welds:
            warn(
                f"The inventory has {len(entries.welds):,} welds, and leaves out any joint that it "
                "could not classify. `fe-vbi run` lists those."
            )
        if not entries.welds:
            return ()
        whole = entries.whole_basis()
        ranges = cache(partial(ranges_of_all, whole.track))

        def at_spot(probe: int) -> DetailChecks:
            detail, setting = entries.details[probe], CheckDetail(name=entries.details[probe].name)
            site = replace(
                site_of(entries.bridge, whole, detail, self.table, setting, probe),
                dead_stress=exempting_stress(detail, entries.dead_stresses[probe]),
                quick_range=lambda truck, centre: float(ranges(truck, centre)[probe]),
            )
            return self.check(detail, setting, site, entries.sites[probe])

        welds = []
        with (
            collect_warnings() as warnings,
            step("Checking every weld", len(entries.welds)) as advance,
        ):
            for spots in entries.welds:
                welds.append(min(map(at_spot, spots), key=urgency))
                advance(1)
        welds.sort(key=urgency)
        # Hundreds of welds may share one doubt, so only the first that names a weld is passed on.
        names = {weld.name for weld in welds}
        named = [text for text in warnings if names & set(text.split('"'))]
        warn(*(text for text in warnings if text not in named), *named[:1])
        return tuple(welds)

    def eurocode_lanes(self) -> tuple[str, str]:
        """Where the Eurocode's lorries run on a deck, for the sheet."""
        (slow, _), *others = self._eurocode_on_a_deck.lanes
        lanes = [f"The slow lane at y = {show(slow, 'position')}"]
        lanes += [
            f"a lane at y = {show(y, 'position')} with {100 * share:.3g} % as many lorries"
            for y, share in others
        ]
        return "The Eurocode's lanes", "; ".join(lanes)

    def with_flange(
        self, stud: DetailChecks, flange: str | None, details: list[DetailChecks]
    ) -> DetailChecks:
        """A stud's checks, with its Eurocode interaction with the detail named `flange` added."""
        if flange is None or all(check.code != "Eurocode" for check in stud.codes):
            return stud
        by_name = {detail.name: detail for detail in details}
        with about(f'check.details: "{stud.name}"', end="."):
            beneath = by_name[choose(flange, by_name, "checked detail")]["Eurocode"]
            both = with_flange(stud["Eurocode"], beneath, self.table.eurocode)
        return replace(stud, codes=tuple(both if c.code == both.code else c for c in stud.codes))

    def _by_design_code(
        self, code: str, curve: SNCurve, site: Site, detail: Strength, setting: CheckDetail
    ) -> CodeCheck:
        table = self.table
        if code == "Eurocode":
            rules = self._eurocode_on_a_beam if site.is_beam else self._eurocode_on_a_deck
            check_lanes_on_deck(rules, site)
            return check_eurocode(
                site,
                curve,
                with_own_factor(rules, detail),
                setting.tension_stiffening,
                setting.bend,
            )
        if code in EDITIONS:
            return check_lrfd(site, curve, self.traffic.single_lane(), table.lrfd, code)
        if code == "Caltrans":
            return check_caltrans(site, curve, table.caltrans)
        return check_standard(site, curve, table.standard, setting.allowable_ranges)

    @cached_property
    def _eurocode_on_a_beam(self) -> Eurocode:
        return eurocode_rules(self.table.eurocode, self.traffic, self.project.stream, is_beam=True)

    @cached_property
    def _eurocode_on_a_deck(self) -> Eurocode:
        return eurocode_rules(self.table.eurocode, self.traffic, self.project.stream, is_beam=False)


def with_own_factor(rules: Eurocode, detail: Strength) -> Eurocode:
    """The rules with the detail's own partial factor as γMf, so that only one applies."""
    if "partial_factor" not in detail.model_fields_set:
        return rules
    keys = ("gamma_mf", "gamma_stud", "gamma_reinforcement")
    return rules.replace(**dict.fromkeys(keys, detail.partial_factor))
