"""Which tables of a project each job uses, and the warning about those that it does not."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from fe_vbi.errors import warn
from fe_vbi.project.schema import Project

Stage = Literal["run", "study", "check", "codes only", "calibrate", "modes", "export"]

_LOADING = {"traffic", "stream", "railway"}
_CHECKED = {"bridge", "details", "inventory", *_LOADING, "record", "check"}
_TABLES: dict[Stage, set[str]] = {
    "run": {
        "bridge",
        "details",
        "road",
        *_LOADING,
        "record",
        "solver",
        "map",
        "reliability",
        "inventory",
        "check",
        "retrofits",
    },
    "study": {"bridge", "details", "road", *_LOADING, "solver", "study"},
    "check": {*_CHECKED, "road", "solver", "reliability"},
    "codes only": _CHECKED,
    "calibrate": {"bridge", "details", "road", *_LOADING, "solver", "reliability", "calibration"},
    "modes": {"bridge", "details"},
    "export": {"bridge", "details"},
}
_FORCES = "constant forces feel no road. Give a sprung vehicle or car to count its effect"
_IMPACT_FACTOR = "impact_factor takes the place of the dynamics"


class Unused(NamedTuple):
    """A table, or a dotted key, that makes no difference to a result, and why."""

    name: str
    reason: str


def uses(project: Project, table: str, stage: Stage = "run") -> bool:
    """Whether `table`, given or not, bears on the result and so belongs in its assumptions."""
    return all(unused.name != table for unused in _unused(project, stage))


def warn_of_unused(project: Project, stage: Stage) -> None:
    """Warn of each table and key that the project gives and the stage does not use."""
    by_reason: dict[str, list[str]] = {}
    for name, reason in _unused(project, stage):
        if _is_given(project, name):
            by_reason.setdefault(reason, []).append(name if "." in name else f"[{name}]")
    for reason, names in by_reason.items():
        listed = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
        warn(f"{listed} {'is' if len(names) == 1 else 'are'} not used: {reason}.")


def _is_given(project: Project, name: str) -> bool:
    table, _, key = name.partition(".")
    value = getattr(project, table)
    if key:
        return key in value.model_fields_set
    if table == "road" and value and value.smooth:
        return bool(value.features)  # A level road is just what is assumed without one.
    return bool(value.model_fields_set - {"sensitivity"} if table == "solver" else value)


def _unused(project: Project, stage: Stage) -> Iterator[Unused]:
    used = {*_TABLES[stage], "title", "units"}
    if stage == "study" and project.railway and project.railway.has_eras:
        used.add("reliability")  # Its age says which trains run today.
    job = "a check under the codes' own loads" if stage == "codes only" else f"`fe-vbi {stage}`"
    for table in Project.model_fields:
        if table not in used:
            yield Unused(table, f"{job} needs only the other tables")
    if stage == "study" and project.railway:
        for key in ("sweep", "line_speed"):
            yield Unused(f"railway.{key}", "a study sweeps railway.trains.speed instead")
    if stage in ("run", "study"):
        yield from _unused_under_loading(project)


def _unused_under_loading(project: Project) -> Iterator[Unused]:
    if project.record:
        for table in ("bridge", "details", "road", "solver"):
            yield Unused(table, "only the channels of [record] are assessed")
    elif traffic := project.traffic:
        if not any(axle.tyre for each in traffic.movements for axle in each.built_vehicle.axles):
            yield Unused("road", _FORCES)
    elif (stream := project.stream) and stream.impact_factor:
        for name in ("road", "solver", "stream.suspension"):
            yield Unused(name, _IMPACT_FACTOR)
    elif stream:
        for key in ("scheme", "tolerance", "max_iterations"):
            yield Unused(f"solver.{key}", f"a stream takes only time_step, and not {key}")
    elif railway := project.railway:
        if len(railway.every_track) == 1:
            yield Unused("railway.abreast", "trains meet only where there are several tracks")
        if railway.checked_speeds is None:
            for key in ("track_form", "acceleration_limit", "added_damping"):
                yield Unused(f"railway.{key}", "give line_speed to judge the deck's acceleration")
        if railway.impact_factor and railway.checked_speeds is None:
            yield from (Unused(table, _IMPACT_FACTOR) for table in ("road", "solver"))
        elif not any(car.bounce_frequency for train in railway.trains for car in train.cars):
            yield Unused("road", _FORCES)
