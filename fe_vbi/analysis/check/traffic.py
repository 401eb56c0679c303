"""The project's lanes and trucks, as the design codes count them."""

from collections import defaultdict
from dataclasses import dataclass

from fe_vbi.analysis.stream.source import with_recorded_counts
from fe_vbi.basis.on_deck import check_on_deck
from fe_vbi.codes import Step
from fe_vbi.codes.eurocode import Eurocode
from fe_vbi.codes.site import Site
from fe_vbi.codes.steps import or_given
from fe_vbi.codes.trucks import FLM3, FleetTruck
from fe_vbi.errors import InputError, warn
from fe_vbi.project.check import Check
from fe_vbi.project.schema import Project
from fe_vbi.project.stream import Stream
from fe_vbi.traffic.fleets import FLM4_LORRIES, FLM4_SHARES
from fe_vbi.units import DAYS_PER_YEAR


@dataclass(frozen=True)
class CodeTraffic:
    """The working for the trucks a day in one lane, if known, and each lane's part in the traffic.

    `lanes` maps the y of a lane's middle, where that is known, to its trucks over the busiest's.
    """

    steps: tuple[Step, ...]
    lanes: dict[float | None, float]
    over_one_way: float = 1.0
    """The trucks in both directions over those in the busier one."""

    def on_the_bridge(self) -> float:
        """The trucks a day in all lanes and both directions."""
        self.single_lane()  # It refuses an unknown number of trucks.
        return self.steps[0].value * self.over_one_way

    def single_lane(self) -> float:
        """The trucks a day in a single lane, ADTT_SL."""
        if not self.steps:
            raise InputError(
                "The checks need the number of trucks: give traffic.trucks_per_day or "
                "check.trucks_per_day."
            )
        return self.steps[-1].value


def code_traffic(project: Project, table: Check, *, is_us: bool) -> CodeTraffic:
    """The trucks a day in the project's busiest lane, unless [check] gives them.

    `is_us` says that a US code is applied. Otherwise LRFD is cited only if its table is used.
    """
    per_day, flows = _lane_flows(project, table)
    in_lane: dict[float | None, float] = defaultdict(float)
    for centre, _, weight in flows:
        in_lane[centre] += weight
    order = sorted(in_lane, key=lambda centre: -in_lane[centre])
    busiest = in_lane[order[0]]
    lanes = {centre: in_lane[centre] / busiest for centre in order}
    # A single lane may be used both ways.
    one_way = max(busiest, *(sum(w for _, way, w in flows if way == sign) for sign in (1, -1)))
    adtt = table.trucks_per_day or (per_day and per_day * one_way)
    if not adtt:
        return CodeTraffic((), lanes)
    share, rule = busiest / one_way, "the project's busiest lane"
    if count := table.truck_lanes:
        share = table.lane_shares[min(count, len(table.lane_shares)) - 1]
        rule = "1 truck lane" if count == 1 else f"{count} truck lanes"
    clause = "LRFD 3.6.1.4.2" if is_us or table.truck_lanes else ""
    source = or_given(table.trucks_per_day, "from the project")
    steps = (
        Step("ADTT", "Trucks a day in one direction", adtt, "", source),
        Step("p", "Fraction in a single lane", share, "", rule, clause=clause),
        Step("ADTT_SL", "Trucks a day in a single lane", share * adtt, formula="{p} × {ADTT}"),
    )
    return CodeTraffic(
        steps, lanes, sum(weight for *_, weight in flows) / one_way if project.stream else 1
    )


def _lane_flows(
    project: Project, table: Check
) -> tuple[float | None, list[tuple[float | None, int, float]]]:
    """The trucks a day, and for each lane its y in m, its direction and its share of them."""
    if project.stream:
        given = project.stream.trucks_per_day or table.trucks_per_day
        stream = with_recorded_counts(project.stream.replace(trucks_per_day=given))
        shares = [1.0 if lane.share is None else lane.share for lane in stream.lanes]
        return stream.trucks_per_day, [
            (lane.centre, lane.direction, share / sum(shares))
            for lane, share in zip(stream.lanes, shares, strict=True)
        ]
    if traffic := project.traffic:
        return traffic.trucks_per_day, [(m.lane_centre, m.direction, 1) for m in traffic.movements]
    return None, [(None, 1, 1.0)]


def eurocode_rules(
    rules: Eurocode, traffic: CodeTraffic, stream: Stream | None, *, is_beam: bool
) -> Eurocode:
    """The rules with what they leave open filled in from the project: lorries, mix and lanes."""
    filled: dict[str, object] = {}
    if rules.lorries_per_year is None:
        filled["lorries_per_year"] = DAYS_PER_YEAR * traffic.single_lane()
    if not rules.lorries:
        filled["lorries"] = [
            FleetTruck(name=name, loads=loads, spacings=gaps, track=FLM3.track, per_day=share)
            for (name, loads, gaps), share in zip(
                FLM4_LORRIES, FLM4_SHARES[_mix(rules, stream)], strict=True
            )
        ]
    if rules.slow_lane is None:
        if None in traffic.lanes and not is_beam:
            raise InputError(
                "The Eurocode needs the slow lane: give traffic.lane_centre or "
                "check.eurocode.slow_lane."
            )
        slow, *others = ({"centre": y or 0.0, "traffic": n} for y, n in traffic.lanes.items())
        filled["slow_lane"] = slow["centre"]
        if "other_lanes" not in rules.model_fields_set:
            filled["other_lanes"] = others
    return rules.replace(**filled)


def _mix(rules: Eurocode, stream: Stream | None) -> str:
    """Which mix of FLM4 crosses: as [check] says, or else as the stream's fleet does."""
    if stream is None or "traffic_type" in rules.model_fields_set:
        return rules.traffic_type
    fleet = [(truck.loads, truck.share) for truck in stream.fleet]
    for mix, shares in FLM4_SHARES.items():
        if fleet == [(lorry[1], share) for lorry, share in zip(FLM4_LORRIES, shares, strict=True)]:
            return mix
    warn(
        f"The Eurocode's check drives FLM4's {rules.traffic_type} mix, and not the stream's own "
        "trucks. To choose, give check.eurocode.traffic_type or lorries."
    )
    return rules.traffic_type


def check_lanes_on_deck(rules: Eurocode, site: Site) -> None:
    """Refuse a lane beside the deck: its lorries would stress nothing, so all would pass."""
    if site.kinks is None:
        return
    reach = max(truck.track for truck in (rules.truck, *rules.lorries)) / 2
    advice = "Set check.eurocode.slow_lane and other_lanes, or move the project's lanes."
    for centre, _ in rules.lanes:
        check_on_deck(site.kinks, centre, reach, "The Eurocode's lane at y", advice)
