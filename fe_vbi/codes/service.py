"""Cycles over a bridge's life, with its age and growth, as steps that a checker can follow."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.codes.formulas import term
from fe_vbi.codes.steps import Step
from fe_vbi.fatigue.history import History, Piece, Service
from fe_vbi.units import DAYS_PER_YEAR

_CLAUSE = "MBE 7.2.5.1"


@dataclass(frozen=True)
class CyclesInService:
    """The cycles over the years, from the `yearly` cycles of today (the step N_y).

    The growth and the cap of `service` apply to `passages_per_day`. A period of other loads counts
    as the cycles of today's range that do the same damage at `slope`.
    """

    service: Service
    passages_per_day: float
    yearly: float
    slope: float

    @cached_property
    def history(self) -> History:
        return History.of(self.service, self.passages_per_day)

    @property
    def so_far(self) -> float:
        return float(self.history.damage(self._cycles_per_passage, self.service.age)[0])

    def steps(self) -> tuple[Step, ...]:
        """The age and the growth, and last the cycles so far, N_1."""
        age, growth, past = self.service.age, self.service.growth, self._past_growth
        formula = (
            "{N_y} × (1 + {r_p}) / {r_p} × (1 − (1 + {r_p})^(−{a}))" if past else "{N_y} × {a}"
        )
        working = ""
        if not self._has_simple_growth(age):
            formula, working = self._cycles_before(age), "period by period"
        return (
            Step("a", "Age", age, "years"),
            Step("r_p", "Yearly growth of traffic so far", past),
            Step("r", "Yearly growth of traffic from now", growth),
            Step("N_1", "Cycles so far", self.so_far, "", working, formula, _CLAUSE),
        )

    def remaining(self, symbol: str, what: str, available: Step) -> Step:
        """The years until the `available` cycles are used: negative, if that was in the past."""
        if not self.yearly or math.isinf(available.value):
            return Step(symbol, what, math.inf, "years", "no cycle counts")
        end = float(
            self.history.failure_ages(lambda f: self._cycles_per_passage(f) / available.value)[0]
        )
        if math.isinf(end):
            return Step(symbol, what, end, "years", "the traffic dies away first")
        is_spent, cycles = end < self.service.age, f"{{{available.symbol}}}"
        left, working = f"({cycles} − {{N_1}}) / {{N_y}}", ""
        if not self._has_simple_growth(max(end, self.service.age)):
            formula, working = self._end_formula(end, cycles), "in the period in which it ends"
        elif self._past_growth if is_spent else self.service.growth:
            rate = "{r_p}" if is_spent else "{r}"
            formula = f"ln(1 + {rate} / (1 + {rate}) × {left}) / ln(1 + {rate})"
        else:
            formula = left
        return Step(symbol, what, end - self.service.age, "years", working, formula, _CLAUSE)

    @property
    def _past_growth(self) -> float:
        past = self.service.past_growth
        return self.service.growth if past is None else past

    def _cycles_per_passage(self, load_factor: float) -> Floats:
        today = self.yearly / (DAYS_PER_YEAR * self.passages_per_day)
        return np.array([today * load_factor**self.slope])

    def _has_simple_growth(self, age: float) -> bool:
        """Whether traffic up to this age follows the two rates of growth and nothing else."""
        starts = {piece.start for piece in self.history.pieces if piece.start < age}
        rates = {piece.growth for piece in self.history.pieces if piece.start < age}
        usual = {math.log1p(self.service.growth), math.log1p(self._past_growth)}
        return not self.service.periods and starts <= {0.0, self.service.age} and rates <= usual

    def _rate(self, piece: Piece) -> str:
        """Cycles a year at the start of a piece, as a formula."""
        share = piece.rate / (DAYS_PER_YEAR * self.passages_per_day)
        load = "" if piece.load_factor == 1 else f" × {term(piece.load_factor)}^{self.slope:g}"
        return f"{{N_y}} × {term(share)}{load}"

    def _cycles_before(self, age: float) -> str:
        """The formula for the cycles of all pieces of the history that end by this age."""
        terms = []
        for piece in self.history.pieces:
            if piece.end <= age:
                years, growth = term(piece.end - piece.start, "years"), term(piece.growth)
                span = f"(exp({growth} × {years}) − 1) / {growth}" if piece.growth else years
                terms.append(f"{self._rate(piece)} × {span}")
        return " + ".join(terms) or "0"

    def _end_formula(self, end: float, cycles: str) -> str:
        piece = next(piece for piece in self.history.pieces if end <= piece.end)
        years = f"({cycles} − ({self._cycles_before(piece.start)})) / ({self._rate(piece)})"
        if piece.growth:
            years = f"ln(1 + {term(piece.growth)} × {years}) / {term(piece.growth)}"
        return f"{term(piece.start, 'years')} − {{a}} + {years}"
