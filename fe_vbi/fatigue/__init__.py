"""Rainflow, S-N curves, crack growth and reliability, on arrays of stress in Pa.

>>> from fe_vbi.fatigue import rainflow, sn_curve
>>> cycles = rainflow([0, 80e6, 20e6, 60e6, 0]).merged()
>>> (cycles.ranges / 1e6).tolist(), cycles.counts.tolist()
([40.0, 80.0], [1.0, 1.0])
>>> f"{sn_curve('EN 71').life(cycles):.3g} repeats of this history"
'1.3e+06 repeats of this history'
"""

from fe_vbi.fatigue.accumulator import Accumulator
from fe_vbi.fatigue.categories import sn_curve
from fe_vbi.fatigue.counting import RainflowCounter, count_passage, passage_damage, rainflow
from fe_vbi.fatigue.crack.table import Crack
from fe_vbi.fatigue.cycles_per_passage import wang_cycles
from fe_vbi.fatigue.inspections import Detection
from fe_vbi.fatigue.remaining import mbe_remaining_years
from fe_vbi.fatigue.sn import SNCurve
from fe_vbi.fatigue.spectrum import Spectrum
from fe_vbi.fatigue.strength import Strength

__all__ = [
    "Accumulator",
    "Crack",
    "Detection",
    "RainflowCounter",
    "SNCurve",
    "Spectrum",
    "Strength",
    "count_passage",
    "mbe_remaining_years",
    "passage_damage",
    "rainflow",
    "sn_curve",
    "wang_cycles",
]
