import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

import mq_core as mq

RATES = st.sampled_from([0, 0, 0, 1, 2, 0.3, 1e-3, 500])
TIMES = st.floats(0, 50, allow_subnormal=False)


@st.composite
def chains(draw, irreducible=False, symmetric=False):
    size = draw(st.integers(1, 7))
    rates = draw(arrays(float, (size, size), elements=RATES, fill=st.nothing()))
    rates += irreducible * np.roll(np.eye(size), 1, axis=1)
    if symmetric:
        rates = (rates + rates.T) / draw(arrays(float, (size, 1), elements=st.floats(0.01, 100)))
    np.fill_diagonal(rates, 0)
    return mq.CTMC(rates - np.diag(rates.sum(axis=1)))


@given(chains())
def test_every_stationary_law_balances(chain):
    for law in chain.stationary_laws():
        flows = mq.chains.flows(chain, law)
        assert_allclose(flows.sum(axis=0), flows.sum(axis=1), rtol=1e-13)


@given(chains())
def test_the_jump_chain_gives_the_chain_back(chain):
    again = mq.CTMC.from_jump_chain(chain.jump_matrix, chain.exit_rates)
    assert_allclose(again.generator, chain.generator, rtol=1e-14)
    visits = mq.chains.visit_laws(chain)
    assert_allclose(visits @ chain.jump_matrix, visits, rtol=1e-13)


@given(chains(), TIMES, TIMES)
def test_the_semigroup(chain, s, t):
    first, second, both = chain.transition_matrix([s, t, s + t])
    assert_allclose(first @ second, both, rtol=1e-10, atol=1e-100)


@given(chains())
def test_the_limit_is_the_mixture_by_absorption_chances(chain):
    assert_allclose(chain.transition_matrix(1e200), chain.limit_matrix(), rtol=1e-12, atol=1e-200)


@given(chains(irreducible=True))
def test_reversing_twice(chain):
    assert_allclose(chain.reversed().stationary(), chain.stationary(), rtol=1e-13)
    assert_allclose(chain.reversed().reversed().generator, chain.generator, rtol=1e-13)


@given(chains(irreducible=True, symmetric=True), st.integers(1, 7))
def test_truncating_a_reversible_chain_rescales_its_law(chain, count):
    law = chain.stationary()[:count]
    assert chain.is_reversible()
    assert_allclose(chain.truncated(range(len(law))).stationary(), law / law.sum(), rtol=1e-12)


@given(chains(irreducible=True))
def test_the_mean_return_time(chain):
    cycle = 1 + np.maximum(chain.generator[0], 0) @ chain.mean_hitting_times(0)
    assert_allclose(cycle * chain.stationary()[0], 1, rtol=1e-13)


@given(chains(), st.sampled_from([1e-100, 1 / 60, 1e100]))
def test_a_change_of_time_unit(chain, unit):
    other = mq.CTMC(chain.generator * unit)
    assert other.classes() == chain.classes() and other.is_reversible() == chain.is_reversible()
    assert_allclose(other.limit_matrix(), chain.limit_matrix(), rtol=1e-12)
    assert_allclose(
        other.transition_matrix(0.7 / unit), chain.transition_matrix(0.7), rtol=1e-11, atol=1e-100
    )
    assert_allclose(other.mean_hitting_times(0) * unit, chain.mean_hitting_times(0), rtol=1e-12)
    assert_allclose(other.spectral_gap() / unit, chain.spectral_gap(), rtol=1e-6)
    assert_allclose(
        other.simulate(2 / unit, seed=1).times * unit, chain.simulate(2, seed=1).times, rtol=1e-12
    )
