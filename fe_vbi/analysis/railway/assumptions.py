"""What a railway's lives assume, as rows of a report."""

import math
from collections.abc import Iterator, Sequence

from fe_vbi.analysis.railway.acceleration import DeckAcceleration
from fe_vbi.analysis.railway.timetable import ScheduledTrain
from fe_vbi.analysis.tables_used import uses
from fe_vbi.codes.railway import FASTEST_FOR_FACTOR, SLOWEST_CHECKED, SPEED_MARGIN
from fe_vbi.display import show
from fe_vbi.errors import warn
from fe_vbi.project.railway import Railway
from fe_vbi.project.schema import Project
from fe_vbi.traffic.standard_trains import HSLM_NAMES, LM71, OWN_SPEEDS

_RULES = {
    "EN": "the factor of EN 1991-2 Annex D for each train and member, and Φ₂ for LM71",
    "Phi2": "Φ₂ of EN 1991-2 for each member",
    "Phi3": "Φ₃ of EN 1991-2 for each member",
}


def assumptions(
    project: Project, railway: Railway, services: Sequence[ScheduledTrain]
) -> Iterator[tuple[str, str]]:
    """The rows, with a warning of each choice that is likely to be unsafe."""
    yield from ((f'Train "{service.name}"', _describe_train(service)) for service in services)
    if len(railway.every_track) > 1:
        recalled = "" if "abreast" in railway.model_fields_set else " (recalled from EN 1991-2)"
        yield (
            "Trains that meet",
            (
                f"{100 * railway.abreast:g} %{recalled}, the heaviest with the heaviest, entering "
                "together from one end"
            ),
        )
    spread = f"by rails on an elastic bed, over {show(railway.spread, 'position')}"
    yield "Spread of wheel loads", spread if railway.spread else "none"
    yield "Train dynamics", _describe_dynamics(project, railway, services)
    if any(service.train.standard == LM71 and service.per_day for service in services):
        warn(
            "LM71 is run as one moving train, with its uniform load everywhere. It is a model for "
            "strength: for a life, give it per_day = 0 and run the real trains or a mix."
        )


def warn_of_incomplete_pass(verdict: DeckAcceleration, services: Sequence[ScheduledTrain]) -> None:
    """Warn where the deck's acceleration passes on fewer speeds or trains than the code asks."""
    if not verdict.passes:
        return
    slowest, fastest = verdict.speeds
    if slowest > SLOWEST_CHECKED * (1 + 1e-6):
        warn(
            f"The deck's acceleration was judged only from {show(slowest, 'speed')}. The code "
            f"starts at {show(SLOWEST_CHECKED, 'speed')}: give line_speed."
        )
    is_high_speed = fastest > SPEED_MARGIN * FASTEST_FOR_FACTOR * (1 + 1e-6)
    if is_high_speed and not {service.train.standard for service in services} >= set(HSLM_NAMES):
        warn(
            "The deck's acceleration passes only under the trains that are listed. For a line that "
            'is open to any high-speed train, add standard = "HSLM-A" with per_day = 0.'
        )


def _describe_train(service: ScheduledTrain) -> str:
    train = service.train
    sprung = sum(car.count for car in service.cars if car.bounce_frequency)
    made_of = f"{sum(car.count for car in service.cars)} cars, {sprung or 'none'} of them sprung"
    if train.cooper:
        made_of = f"Cooper E{train.cooper:g}, as forces"
    elif train.standard:
        made_of = f"{train.standard} of EN 1991-2, from secondary sources, as forces"
    elif train.file:
        axles = sum(len(car.loads) for car in service.cars)
        weight = show(service.heaviness[1], "N")
        made_of = f"{axles} axles and {weight} from {train.file.name}, as forces"
    factor = f", times {train.load_factor:g}" if train.load_factor != 1 else ""
    years = ""
    if "in_service" in train.model_fields_set:
        until = "on" if math.isinf(service.end) else f"to {service.end:g}"
        years = f", from an age of {service.start:g} years {until}"
    return f"{made_of}{factor}; {show(service.speed, 'speed')}, {service.per_day:g} a day{years}"


def _describe_dynamics(
    project: Project, railway: Railway, services: Sequence[ScheduledTrain]
) -> str:
    if isinstance(rule := railway.impact_factor, str):
        fast = (s for s in services if s.per_day and s.speed > FASTEST_FOR_FACTOR * (1 + 1e-6))
        if any(service.train.standard not in OWN_SPEEDS for service in fast):
            warn(
                f"The code's dynamic factor holds up to {show(FASTEST_FOR_FACTOR, 'speed')}, and "
                "leaves resonance out. For faster trains, leave out impact_factor as well."
            )
        return f"static times {_RULES[rule]}"
    if railway.impact_factor:
        return f"static times {railway.impact_factor:.4g}"
    if project.road and uses(project, "road"):
        return "solved, with sprung cars on the profile of [road]"
    warn(
        "The trains' dynamics leave out uneven rails, joints and wheel flats, which matter most on "
        'short spans. Give sprung cars and a [road], a measured impact_factor, or "EN" for the '
        "code's."
    )
    return "solved, without the unevenness of wheels and rails"
