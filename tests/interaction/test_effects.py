import numpy as np
import pytest

from checks.rolling_axle import CASES, LIMIT, mismatch, oracle, ours
from fe_vbi.interaction import Solver

# By default the monolithic scheme would follow the road's 5 mm points, in ten times as many steps.
SOLVERS = [Solver(scheme="whole-history"), Solver(scheme="monolithic", time_step=1e-4)]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.effect)
def test_the_comparison_fails_without_its_effect(case):
    assert mismatch(ours(case), oracle(case, without=case.effect)) > 3 * LIMIT


@pytest.mark.filterwarnings("ignore:solver.time_step")
@pytest.mark.parametrize("solver", SOLVERS, ids=lambda solver: solver.scheme)
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.effect)
def test_the_other_schemes_match_solve_ivp_too(case, solver):
    assert mismatch(ours(case, solver), oracle(case)) < LIMIT


def test_a_wheel_that_lifts_off_never_pulls_and_lands_again():
    force = ours(CASES[1])[0][:, 0]
    in_the_air = np.flatnonzero(force == 0)
    assert force.min() == 0
    assert force[in_the_air[-1] :].max() > force[0]
