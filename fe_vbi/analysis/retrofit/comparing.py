"""Each of [[retrofits]] on a finished run: the details that it names, and what they gain."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from fe_vbi.analysis.plain_run import run_plainly
from fe_vbi.analysis.results import DetailResult, Results
from fe_vbi.analysis.retrofit.lives import Stage, end_by_crack, end_by_curve
from fe_vbi.analysis.retrofit.results import Gain, RetrofitResult
from fe_vbi.codes.retrofits import REMOVE_DAMAGE, Credit, Treated, credit, hole_diameter
from fe_vbi.display import show
from fe_vbi.errors import InputError, about, collect_warnings, warn
from fe_vbi.fatigue import SNCurve
from fe_vbi.fatigue.remaining import Remaining
from fe_vbi.inputs import choose, project_folder
from fe_vbi.project.changes import changed
from fe_vbi.project.reliability import Reliability
from fe_vbi.project.retrofit import Retrofit
from fe_vbi.project.schema import Project
from fe_vbi.units import KSI

_MOST_FOR_HOLES_IN_A_GAP = 15 * KSI


def check_retrofits(project: Project) -> None:
    """Refuse now what would otherwise be refused only after the run."""
    listed = project.record.channels if project.record else project.details
    names = [name for d in listed if d.has_life for name in (d.name, getattr(d, "kind", None))]
    for retrofit in project.retrofits:
        with about(f'retrofit "{retrofit.name}"', end="."):
            _changed_project(project, retrofit)
            if not project.inventory:
                _targets(retrofit, names)


def compare_retrofits(results: Results, known: Sequence[str]) -> tuple[RetrofitResult, ...]:
    """In the project's order. One that cannot be made is warned of, so that the run is not lost.

    The `known` warnings of the run are not repeated for each changed project.
    """
    compared = []
    for retrofit in results.project.retrofits:
        try:
            compared.append(_compare(results, retrofit, known))
        except InputError as error:
            warn(f'Retrofit "{retrofit.name}" is left out: {error}', effect=math.inf)
    return tuple(compared)


def _changed_project(project: Project, retrofit: Retrofit) -> Project:
    token = project_folder.set(retrofit.folder)
    try:
        with collect_warnings():  # The changed project stores them itself.
            return changed(project, retrofit.keys)
    finally:
        project_folder.reset(token)


def _targets(retrofit: Retrofit, names: list[str | None]) -> set[str | None]:
    """Those of the details' names and kinds that the retrofit applies to."""
    if not (known := [name for name in dict.fromkeys(names) if name]):
        raise InputError("no detail has a life to gain: give one a category")
    if len(known) > 20:  # Of an inventory, a message offers only the kinds and the worst welds.
        typed = {name.casefold() for name in retrofit.details}
        known = (
            known[:20] + [name for name in known[20:] if name.casefold() in typed]
            if typed
            else known
        )
    return {choose(typed, known, "detail or kind") for typed in retrofit.details} or set(known)


def _with_lives(results: Results) -> dict[Hashable, DetailResult]:
    """Listed details by their names, and welds by their places, as a change may renumber them."""
    by_key: dict[Hashable, DetailResult] = {detail.name: detail for detail in results.details}
    for weld in sorted(results.inventory, key=lambda weld: weld.name):
        assert weld.weld
        place = weld.weld.kind, weld.weld.girder, weld.weld.part, round(weld.weld.x, 2)
        number = next(n for n in range(len(by_key) + 1) if (place, n) not in by_key)
        by_key[place, number] = weld
    return {key: each for key, each in by_key.items() if each.life and each.life.remaining}


def _compare(results: Results, retrofit: Retrofit, known: Sequence[str]) -> RetrofitResult:
    table = results.project.reliability or Reliability(model="none")
    age = table.age if retrofit.age is None else retrofit.age
    changed_results = results
    if retrofit.keys:
        with collect_warnings() as warnings:
            changed_results = run_plainly(_changed_project(results.project, retrofit))
        given = {
            *known,
            *results.project.warnings,
            *(results.basis.warnings if results.basis else ()),
        }
        new_warnings = [
            text for text in (*changed_results.warnings, *warnings) if text not in given
        ]
        warn(*(f'Retrofit "{retrofit.name}": {text}' for text in new_warnings))
    before, after = _with_lives(results), _with_lives(changed_results)
    kinds = [each.weld.kind for each in before.values() if each.weld]
    targets = _targets(retrofit, [*kinds, *(each.name for each in before.values())])
    work, named, others = _AppliedRetrofit(retrofit, table, age), list[Gain](), list[Gain]()
    for key in {**before, **after}:
        old, new = before.get(key), after.get(key)
        is_named = bool(old and targets & {old.name, old.weld and old.weld.kind})
        damage_factor = _weight_limit_factor(results, changed_results, old) if old else 1.0
        (named if is_named else others).append(work.gain(old, new, is_named, damage_factor))
    named.sort(key=lambda gain: gain.before.urgency)
    _warn_of_spent(retrofit, named, age)
    worst = min([*named, *others], key=lambda gain: gain.after.urgency)
    first = min([*named, *others], key=lambda gain: gain.before.urgency)
    return RetrofitResult(
        retrofit.name, age, tuple(named), first.before, worst.after, worst.detail, first.detail
    )


def _weight_limit_factor(results: Results, later: Results, detail: DetailResult) -> float:
    """The factor on damage of a weight limit, which a stream reports but does not drive."""
    old, new = results.project.stream, later.project.stream
    if not (new and new.weight_limit and later.stream) or (
        old and old.weight_limit == new.weight_limit
    ):
        return 1.0
    names = [response.name for response in later.stream.responses]
    if detail.name not in names:
        raise InputError(
            "a stream's weight_limit is assessed at listed details only. Leave out [inventory], or "
            "change stream.fleet instead."
        )
    ratio = later.stream.effects[names.index(detail.name)].limit_same_freight
    return 1.0 if ratio is None or math.isnan(ratio) else ratio


def _warn_of_spent(retrofit: Retrofit, gains: list[Gain], age: float) -> None:
    if not (spent := [gain for gain in gains if gain.before.end_age <= age]):
        return
    more = f" and {len(spent) - 1:,} more" if len(spent) > 1 else ""
    text = (
        f'Retrofit "{retrofit.name}" comes after the end of the life of "{spent[0].detail}"{more}'
    )
    if spent[0].after.end_age > age:
        warn(f"{text}. The years after it hold only if no crack outruns the work.")
    else:
        warn(
            f"{text}, and keeps that damage, so it gains nothing there. If an inspection shows "
            'that no crack is left, give earlier_damage = "removed".'
        )


@dataclass(frozen=True)
class _AppliedRetrofit:
    """A retrofit at an `age`, on a bridge whose traffic `table` describes."""

    retrofit: Retrofit
    table: Reliability
    age: float

    def gain(
        self,
        old: DetailResult | None,
        new: DetailResult | None,
        is_named: bool,
        damage_factor: float,
    ) -> Gain:
        """A detail's gain. A change of keys may remove a weld or add one, so either may be None.

        `is_named` says that the retrofit applies to it. `damage_factor` is that of a weight limit.
        """
        never = Remaining("S-N", math.inf, self.table.age, 0.0)
        before = (old.life.remaining if old and old.life else None) or never
        if new is None:
            assert old
            return Gain(old.name, before, never, note="the change takes this weld away")
        retrofit, credited = self.retrofit, Credit(new.strength.category, "")
        removes = is_named and retrofit.measure in REMOVE_DAMAGE
        if is_named and retrofit.earlier_damage:
            removes = retrofit.earlier_damage == "removed"
        if is_named and retrofit.treats:
            credited = self._credit(new)
        curve = credited.curve and credited.curve.factored(new.strength.partial_factor)
        earlier = self._stage(old, old.strength.curve) if old and not removes else None
        later = self._stage(new, curve, damage_factor)
        ends, notes, kept = {}, [credited.rule], 0.0
        if curve and not (earlier and new.strength.measured_crack):
            ends["S-N"], kept = end_by_curve(earlier, later, self.age)
        if (crack := new.strength.crack) and not (removes and curve):
            start = earlier or self._stage(new, None)
            ends["crack growth"] = end_by_crack(start, later, self.age, crack.growth_law.m)
        mechanism = min(ends, key=ends.__getitem__)
        if mechanism == "crack growth" and is_named and retrofit.treats:
            notes.append("its crack governs, and a category does not slow that")
        after = Remaining(mechanism, ends[mechanism], self.table.age, None)
        gain = Gain(
            new.name,
            before,
            after,
            curve.name if curve else None,
            kept,
            "; ".join(filter(None, notes)),
        )
        diameter = (
            self._hole_diameter(new) if is_named and retrofit.measure == "crack-stop hole" else None
        )
        return replace(gain, is_recalled=credited.is_recalled, hole_diameter=diameter)

    def _stage(
        self, detail: DetailResult, curve: SNCurve | None, damage_factor: float = 1.0
    ) -> Stage:
        assert detail.life
        return Stage(
            detail.life, curve, self.table, self.table.resistance_factor / max(damage_factor, 1e-30)
        )

    def _credit(self, detail: DetailResult) -> Credit:
        retrofit, kind = self.retrofit, detail.weld.kind if detail.weld else None
        if retrofit.category or not retrofit.measure:
            return Credit(retrofit.category, "the category as given")
        steel = retrofit.yield_strength, retrofit.stress_ratio
        return credit(retrofit.measure, Treated(detail.strength.category, kind, *steel))

    def _hole_diameter(self, detail: DetailResult) -> float | None:
        strength, retrofit = detail.strength, self.retrofit
        if detail.weld and detail.weld.kind == "web gap":
            limit = show(_MOST_FOR_HOLES_IN_A_GAP, "Pa")
            warn(
                f'Retrofit "{retrofit.name}": holes alone stop a crack in a web gap only on a '
                f"square bridge, under {show(6 * KSI, 'Pa')} in plane and {limit} out of plane."
            )
        size = retrofit.crack_size or (strength.measured_crack and strength.measured_crack.found)
        if not size:
            return None
        at_edge = bool(strength.crack and strength.crack.model == "edge")
        return hole_diameter(detail.max_range, size, retrofit.yield_strength, at_edge=at_edge)
