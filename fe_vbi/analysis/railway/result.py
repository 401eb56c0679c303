"""The results of a railway's trains. Responses are in the order of the basis, in SI units."""

from dataclasses import dataclass
from typing import Any

from fe_vbi.analysis.railway.acceleration import DeckAcceleration
from fe_vbi.analysis.rows import Rows, shown, table
from fe_vbi.arrays import Floats
from fe_vbi.basis import Response
from fe_vbi.display import show
from fe_vbi.fatigue import Spectrum
from fe_vbi.plain_json import plain_json


@dataclass(frozen=True, eq=False)
class Sweep:
    """One train at many speeds, on the first profile of the rails."""

    speeds: Floats
    """The speeds that were tried, m/s."""
    ranges: Floats
    """(speeds, responses): the largest range, in the SI unit of each."""
    damage: Floats
    """(speeds, responses): Miner's sum for one train; NaN without a category."""
    accelerations: Floats
    """(speeds, responses): the peak, m/s²; NaN where the response is no deflection."""
    resonance_speeds: Floats
    """The speeds at which like cars arrive in step with the unloaded bridge's first mode, m/s."""

    def to_json(self, responses: tuple[Response, ...]) -> dict[str, Any]:
        return {
            "speeds_km_h": 3.6 * self.speeds,
            "resonance_speeds_km_h": 3.6 * self.resonance_speeds,
            "details": [
                {
                    "name": response.name,
                    "max_range": self.ranges[:, column],
                    "damage_per_train": self.damage[:, column],
                    "max_acceleration_m_s2": self.accelerations[:, column],
                }
                for column, response in enumerate(responses)
            ],
        }


@dataclass(frozen=True, eq=False)
class TrainResult:
    """One passage of one kind of train, or of two that meet."""

    name: str
    """The train's name, with its track or its first year where others share the name."""
    speed: float
    """The train's speed, m/s."""
    per_day: float
    """Passages a day today, those that meet another train included."""
    spectra: tuple[Spectrum, ...]
    """Each response's cycles in its SI unit, with the dynamics or the impact factor."""
    static_spectra: tuple[Spectrum, ...]
    """Each response's cycles with the train at a crawl."""
    damage: Floats
    """Each response's Miner's sum for one passage, whatever the threshold; NaN without a category.
    """
    impact_factors: Floats
    """For each response, the factor on the static cycles that gives the same damage."""
    time: Floats | None
    """The time of each step of `history`, s."""
    history: Floats | None
    """(steps, responses) on the first profile of the rails; None under an impact factor."""
    sweep: Sweep | None
    """The train at many speeds; None unless the project asks for that."""
    tracks: tuple[int, ...] = (1,)
    """Its track, counted from 1, or the two of a meeting."""
    crossings_per_day: float = 0.0
    """Today's crossings a day of exactly this kind: the train with no other, or the two that meet.
    """
    determinant_lengths: Floats | None = None
    """Each response's determinant length in m, where the code's dynamic factor is used."""

    def to_json(self, responses: tuple[Response, ...]) -> dict[str, Any]:
        lengths = self.determinant_lengths
        return {
            "name": self.name,
            "speed_km_h": 3.6 * self.speed,
            "per_day": self.per_day,
            "tracks": self.tracks,
            "details": [
                {
                    "name": response.name,
                    "unit": response.unit,
                    "static_range": self.static_spectra[column].max_range,
                    "max_range": self.spectra[column].max_range,
                    "equivalent_cycles": self.spectra[column].equivalent_cycles(),
                    "impact_factor": self.impact_factors[column],
                    "determinant_length": None if lengths is None else lengths[column],
                    "damage_per_train": self.damage[column],
                }
                for column, response in enumerate(responses)
            ],
            "sweep": self.sweep and self.sweep.to_json(responses),
        }


@dataclass(frozen=True, eq=False)
class RailwayResult:
    """Every train, and their mix."""

    responses: tuple[Response, ...]
    """The responses, in the order that every tuple and array here follows."""
    trains: tuple[TrainResult, ...]
    """Each train alone, in the project's order."""
    assumptions: tuple[tuple[str, str], ...]
    meetings: tuple[TrainResult, ...] = ()
    """Each pair of trains that meets on the bridge."""
    deck_acceleration: DeckAcceleration | None = None
    """The high-speed verdict, with a `sweep` or a `line_speed`."""

    @property
    def passages_per_day(self) -> float:
        """Today's trains of all kinds, on all tracks."""
        return sum(train.per_day for train in self.trains)

    @property
    def spectra(self) -> tuple[Spectrum, ...]:
        """Each response's cycles under today's mean train."""
        return self._mixed([each.spectra for each in (*self.trains, *self.meetings)])

    @property
    def static_spectra(self) -> tuple[Spectrum, ...]:
        """Each response's cycles under today's mean train at a crawl."""
        return self._mixed([each.static_spectra for each in (*self.trains, *self.meetings)])

    def to_json(self) -> dict[str, Any]:
        """What results.json holds under "railway"."""
        content = {
            "trains_per_day": self.passages_per_day,
            "trains": [train.to_json(self.responses) for train in self.trains],
            "meetings": [meeting.to_json(self.responses) for meeting in self.meetings],
            "deck_acceleration": self.deck_acceleration and self.deck_acceleration.to_json(),
        }
        return plain_json(content)

    def tables(self) -> list[Rows]:
        """The findings as plain rows."""
        rows = [
            (
                response.name,
                train.name,
                shown(train.spectra[column].max_range, response),
                train.spectra[column].equivalent_cycles(),
                train.impact_factors[column],
                train.damage[column],
            )
            for column, response in enumerate(self.responses)
            for train in (*self.trains, *self.meetings)
        ]
        header = "Detail", "Train", "Largest range", "Equivalent cycles", "Mean impact", "Miner sum"
        sweeps = [self._worst_speeds(t, t.sweep) for t in self.trains if t.sweep]
        verdict = [self.deck_acceleration.table()] if self.deck_acceleration else []
        return [*verdict, table("One passage of each train", header, rows), *sweeps]

    def _mixed(self, by_train: list[tuple[Spectrum, ...]]) -> tuple[Spectrum, ...]:
        every = (*self.trains, *self.meetings)
        shares = [each.crossings_per_day / self.passages_per_day for each in every]
        return tuple(Spectrum.pool(spectra, shares) for spectra in zip(*by_train, strict=True))

    def _worst_speeds(self, train: TrainResult, sweep: Sweep) -> Rows:
        rows = [
            (
                response.name,
                show(sweep.speeds[sweep.ranges[:, column].argmax()], "speed"),
                shown(sweep.ranges[:, column].max(), response),
                sweep.damage[:, column].max(),
                show(peak, "acceleration")
                if (peak := sweep.accelerations[:, column].max()) >= 0
                else None,
            )
            for column, response in enumerate(self.responses)
        ]
        slowest, fastest = (show(speed, "speed") for speed in sweep.speeds[[0, -1]])
        title = f'"{train.name}" from {slowest} to {fastest}'
        if len(sweep.resonance_speeds):
            listed = ", ".join(
                show(speed, "speed", "{:.0f}".format) for speed in sweep.resonance_speeds
            )
            title += f"; its cars are in step with the unloaded bridge at {listed}"
        header = "Detail", "Worst speed", "Its range", "Most damage", "Acceleration"
        return table(title, header, rows)
