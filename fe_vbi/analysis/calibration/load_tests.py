"""Load tests: the model's static response where the vehicles stood, or as they crossed."""

import numpy as np

from fe_vbi.analysis.calibration.parameters import value_at
from fe_vbi.analysis.calibration.readings import Readings, readings_of
from fe_vbi.analysis.calibration.series import Series
from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis
from fe_vbi.display import show
from fe_vbi.errors import InputError, warn
from fe_vbi.interaction import Passage, static_crossing
from fe_vbi.project.calibration import LoadTest
from fe_vbi.project.schema import Project
from fe_vbi.project.vehicle import build_vehicle

_READING_ERROR = 0.03  # share of the largest reading
_MOST_POINTS = 60  # of a gauge in one test: more readings are averaged into so many
_MARGIN = 0.2  # of a crossing, kept before and after it to fix the gauge's zero
_FASTEST_CRAWL = 10.0  # m/s
_SPEED_STEP = 0.05  # change in ln(speed) for a unit of its unknown; the entry's unknown is in m


class LoadTestMeasurement:
    """One load test. A record in time has its entry and its speed as unknowns, unless stated."""

    def __init__(
        self, test: LoadTest, name: str, held_out: set[str], project: Project, basis: Basis
    ) -> None:
        self._test, self._name = test, name
        self._passages = [
            Passage(build_vehicle(each.vehicle), 1.0, each.lane_centre, direction=each.direction)
            for each in (test, *test.others)
        ]
        readings = readings_of(test, {each.name: each.unit for each in basis.responses})
        self._columns = [basis.index(gauge) for gauge in readings.gauges]
        self._units = [unit for unit, _ in readings.gauges.values()]
        self._along, self._speed, self._entry = readings.along, test.speed or 0.0, test.entry or 0.0
        self._front, self._x_per_metre = self._passages[0].motion(basis)
        self.unknowns = 2 if test.speed and test.entry is None else 0
        if self.unknowns:
            self._align(project, basis, readings, held_out)
        x, (first, last) = self._positions(np.zeros(2)), self._crossing(basis)
        kept, self._is_record = np.ones(len(x), dtype=bool), bool(test.speed)
        if self._is_record:
            kept = np.abs(x - (first + last) / 2) <= (0.5 + _MARGIN) * (last - first)
        self._rows: list[Ints] = []
        self.series: list[Series] = []
        is_empty = (x < first) | (x > last)
        if is_empty.all():
            raise InputError("no vehicle is on the deck at any reading. Check x, or the speed")
        values = [self._zeroed(v, is_empty & kept) for _, v in readings.gauges.values()]
        for gauge, unit, measured in zip(readings.gauges, self._units, values, strict=True):
            rows = np.flatnonzero(kept & ~np.isnan(measured))
            if not rows.size:
                raise InputError(f'"{gauge}" has no readings under the vehicle')
            self._rows.append(rows := rows[np.argsort(x[rows], kind="stable")])
            alike = (v for u, v in zip(self._units, values, strict=True) if u == unit)
            scale = max(float(np.nanmax(np.abs(each[kept]), initial=0)) for each in alike)
            if scale == 0:
                raise InputError(f'"{gauge}" reads zero throughout')
            kind = "records" if self._is_record else "readings"
            self.series.append(
                Series(
                    name,
                    gauge,
                    unit,
                    _averaged(measured[rows]),
                    scale,
                    f"{name} in {unit}" if test.error else f"{kind} in {unit}",
                    test.error or _READING_ERROR,
                    is_error_stated=bool(test.error),
                    is_held_out=gauge in held_out,
                    x=_averaged(x[rows]),
                    spent=int(self._is_record),
                )
            )
        self._check_signs(project, basis)

    def computed(self, project: Project, basis: Basis, unknowns: Floats) -> list[Floats]:
        static = self._static(project, basis, self._positions(unknowns))
        values = [_averaged(static[rows, place]) for place, rows in enumerate(self._rows)]
        if not self._is_record:
            return values
        # A logger's zero is never quite known, so each gauge's is fitted.
        return [v + (s.measured - v).mean() for v, s in zip(values, self.series, strict=True)]

    def remarks(self, basis: Basis, unknowns: Floats) -> list[tuple[str, str]]:
        loads = (", ".join(show(w, "N") for w in p.vehicle.axle_loads) for p in self._passages)
        text = f"static, under axles of {' and of '.join(loads)}"
        if self._is_record:
            entry, speed = self._timing(unknowns)
            how = "fitted" if self.unknowns else "as given"
            text += f"; reaches the deck after {entry:.3f} s at {show(speed, 'speed')}, {how}"
            if speed > _FASTEST_CRAWL:
                warn(
                    f'"{self._name}" was driven at {show(speed, "speed")}, and is compared with '
                    "the static response. Vibration counts as scatter; a crawl gives a surer fit."
                )
        return [(f'Load test "{self._name}"', text)]

    def _timing(self, unknowns: Floats) -> tuple[float, float]:
        """The time in s at which the vehicle reaches the deck, and its speed in m/s."""
        if not self.unknowns:
            return self._entry, self._speed
        return self._entry + unknowns[0] / self._speed, self._speed * np.exp(
            _SPEED_STEP * unknowns[1]
        )

    def _positions(self, unknowns: Floats) -> Floats:
        """The front axle's x at each reading."""
        if not self._test.speed:
            return self._along
        entry, speed = self._timing(unknowns)
        return self._front + self._x_per_metre * speed * (self._along - entry)

    def _histories(self, basis: Basis) -> list[tuple[Floats, Floats]]:
        """For each vehicle: the leader's rising x, and the gauges' responses to it alone."""
        offsets = (0.0, *(other.offset for other in self._test.others))
        histories = []
        for passage, offset in zip(self._passages, offsets, strict=True):
            x, static = (values[:: passage.direction] for values in static_crossing(basis, passage))
            histories.append((x - offset, static[:, self._columns]))
        return histories

    def _crossing(self, basis: Basis) -> tuple[float, float]:
        """The x of the front axle between which any wheel is on the deck."""
        ends = np.concatenate([x[[0, -1]] for x, _ in self._histories(basis)])
        return float(ends.min()), float(ends.max())

    def _static(self, project: Project, basis: Basis, x: Floats) -> Floats:
        """(len(x), gauges), each in the unit of its readings."""
        total = np.zeros((len(x), len(self._columns)))
        for stations, static in self._histories(basis):
            total += np.transpose([np.interp(x, stations, each, 0, 0) for each in static.T])
        for place, (column, unit) in enumerate(zip(self._columns, self._units, strict=True)):
            if unit == "strain":
                total[:, place] /= self._modulus(project, basis.responses[column].name)
        return total

    def _modulus(self, project: Project, gauge: str) -> float:
        if "E" in self._test.model_fields_set:
            return self._test.E
        is_on_deck = any(d.name == gauge and d.at == "deck" for d in project.details)
        for key in ["bridge.deck.E"] if is_on_deck else ["bridge.steel.E", "bridge.E"]:
            if modulus := value_at(project, key):
                return modulus
        warn(
            f'The strains of "{self._name}" are turned into stress by {show(self._test.E, "Pa")}. '
            "Set its E if the gauges are not on steel."
        )
        return self._test.E

    def _align(
        self, project: Project, basis: Basis, readings: Readings, held_out: set[str]
    ) -> None:
        """A first entry and speed: those at which the record correlates best with the model."""
        from scipy.signal import correlate

        (first, last), best = self._crossing(basis), -np.inf
        lead = (first if self._x_per_metre > 0 else last) - self._front
        step = (last - first) / 400 / self._speed
        time = np.arange(self._along[0], self._along[-1], step)
        records = {
            place: np.interp(time, self._along[~np.isnan(values)], values[~np.isnan(values)])
            for place, (gauge, (_, values)) in enumerate(readings.gauges.items())
            if not np.isnan(values).all()
            and (gauge not in held_out or held_out >= set(readings.gauges))
        }
        if len(time) < 50 or not records:
            raise InputError("the record is too short for a crossing. Check its times and speed")
        for speed in self._speed * np.geomspace(0.8, 1.25, 19):
            elapsed = lead / (speed * self._x_per_metre) + step * np.arange(500)
            static = self._static(project, basis, self._front + speed * self._x_per_metre * elapsed)
            correlation = np.zeros(len(time) + len(elapsed) - 1)
            for place, record in records.items():
                record, model = record - np.median(record), static[:, place]
                size = np.linalg.norm(record) * np.linalg.norm(model) or 1.0
                correlation += np.abs(correlate(record, model)) / size
            if correlation.max() > best:
                best, lag = correlation.max(), int(correlation.argmax()) - len(elapsed) + 1
                timing = time[0] + step * lag - elapsed[0], float(speed)
        self._entry, self._speed = timing

    def _zeroed(self, values: Floats, is_empty: np.ndarray) -> Floats:
        """A record less its level while the bridge was empty."""
        level = values[is_empty & ~np.isnan(values)]
        return values - np.median(level) if self._is_record and level.size else values

    def _check_signs(self, project: Project, basis: Basis) -> None:
        """Refuse readings of the wrong sign, which would drive the fitted keys to their limits."""
        pairs = zip(self.series, self.computed(project, basis, np.zeros(2)), strict=True)
        products: dict[str, dict[str, float]] = {}
        for series, computed in pairs:
            product = float(series.measured @ computed) / series.scale**2
            products.setdefault(series.unit, {})[series.name] = product
        for unit, of_gauges in products.items():
            if sum(of_gauges.values()) < 0:
                cure = "Tension, sagging and upward movement are positive"
                if unit == "m" and not self._test.downward_positive:
                    cure = "If deflections are positive downwards, set downward_positive = true"
                worst = min(of_gauges, key=of_gauges.__getitem__)
                raise InputError(f'"{worst}" reads against the sign that the model gives. {cure}')


def _averaged(values: Floats) -> Floats:
    """At most 60 means of consecutive readings, since neighbours are not independent."""
    if len(values) <= _MOST_POINTS:
        return values
    edges = np.linspace(0, len(values), _MOST_POINTS + 1).astype(int)
    return np.asarray(np.add.reduceat(values, edges[:-1]) / np.diff(edges))
