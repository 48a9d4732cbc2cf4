"""The hand methods that the lessons set beside the solvers."""

from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

import mq_core as mq

LOOP = mq.CTMC([[-1, 1, 0], [0, -1, 1], [1, 2, -3]])
STIFF = mq.CTMC([[-1e6, 1e6, 0], [1e6, -1e6 - 1, 1], [0, 1, -1]])
COUNTER = mq.CTMC(2 * np.eye(5, k=1) - np.diag([2, 2, 2, 2, 0]))
TIMES = [2, 0, 0.3, 2]


@pytest.mark.parametrize("chain", [LOOP, STIFF, mq.CTMC(np.zeros((3, 3)))])
def test_forward_and_backward_equations(chain):
    exact = np.array([expm(time * chain.generator) for time in TIMES])
    assert_allclose(mq.chains.forward(chain, 1, TIMES), exact[:, 1], atol=1e-7)
    assert_allclose(mq.chains.backward(chain, 2, TIMES), exact[:, :, 2], atol=1e-7)


def test_integration_has_a_limit():
    with pytest.raises(mq.TooLarge):
        mq.chains.forward(STIFF, 0, [1e9])


def test_difference_quotients_tend_to_the_generator():
    assert_allclose(mq.chains.difference_quotients(LOOP, 2, [1e-14])[0], [1, 2, -3], rtol=1e-12)
    with pytest.raises(mq.ModelError):
        mq.chains.difference_quotients(LOOP, 2, [0])


@pytest.mark.parametrize("start", [0, 1])
@pytest.mark.parametrize(
    ("chain", "name"),
    [
        (mq.CTMC([[-2, 2], [2, -2]]), "telegraph"),
        (mq.CTMC([[-1, 1], [3, -3]]), "two-state"),
        (COUNTER, "Poisson"),
    ],
)
def test_closed_forms(chain, name, start):
    form = mq.chains.closed_form(chain, start, TIMES)
    assert form.name == name
    assert_allclose(form.laws, chain.transition_matrix(TIMES)[:, start], rtol=1e-13)


def test_other_chains_have_no_closed_form():
    assert mq.chains.closed_form(LOOP, 0, TIMES) is None


def test_merging_states_breaks_the_semigroup_unless_they_are_alike():
    alike = mq.CTMC([[-3, 1, 2], [1, -6, 5], [1, 0, -1]])
    for chain, holds in ((alike, True), (LOOP, False)):
        once, twice = mq.chains.merged_transitions(chain, 0, [0.4, 0.8])
        assert np.allclose(once @ once, twice) == holds


def test_balance_is_solved_in_fractions_where_they_are_short():
    steps = mq.chains.balance_steps(LOOP.scaled(1 / 6, [(2, 1)]))
    assert steps.law == (Fraction(3, 10), Fraction(2, 5), Fraction(3, 10))
    assert steps.substitutions[2] == (0, Fraction(3, 4))
    awkward = LOOP.scaled(np.pi, [(2, 1)])
    law = mq.chains.balance_steps(awkward).law
    assert isinstance(law[0], float) and law == pytest.approx(awkward.stationary())
    with pytest.raises(mq.ModelError, match="not irreducible"):
        mq.chains.balance_steps(COUNTER)


def test_periods_and_powers_of_the_jump_chain():
    ring = LOOP.scaled(0, [(2, 1)])
    assert [mq.chains.period(chain) for chain in (LOOP, ring, STIFF, COUNTER)] == [1, 3, 2, 0]
    assert mq.chains.period(COUNTER, 4) == 1
    assert_allclose(
        mq.chains.jump_chain_powers(LOOP, 5, 1)[5], np.linalg.matrix_power(LOOP.jump_matrix, 5)[1]
    )


def test_mean_stay():
    assert mq.chains.mean_stay(LOOP) == pytest.approx(5 / 7)
    assert [mq.chains.mean_stay(COUNTER, start) for start in (0, 4)] == [0.5, 1]


def test_total_variation():
    assert mq.chains.total_variation([[1, 0], [0.5, 0.5]], [0.25, 0.75]).tolist() == [0.75, 0.25]
    with pytest.raises(mq.ModelError):
        mq.chains.total_variation([1], [0.5, 0.5])
