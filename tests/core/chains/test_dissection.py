"""Nested dissection against product formulas and against the sweep, with laws that pass a float's range."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import mq_core as mq
from mq_core.chains import dissection, elimination, fronts, iteration, ordering
from mq_core.chains.model import moves_of
from mq_core.chains.moves import usual_states
from tests.core.chains.ladders import chain_of, geometric, ladder


def cut_weights(chain):
    moves = moves_of(chain)
    return elimination.dissected_weights(moves, dissection.dissect(moves, *usual_states(moves)))


@pytest.fixture
def all_are_wide(monkeypatch):
    monkeypatch.setattr(ordering.Plan, "is_wide", lambda plan: True)


@pytest.fixture
def no_other_route(monkeypatch, all_are_wide):
    monkeypatch.setattr(ordering, "MAX_ELIMINATION_WORK", -1)
    monkeypatch.setattr(iteration, "_MOST_SWEEPS", 0)


@pytest.mark.parametrize("ratios", [(1.0, 1.0), (0.5, 3.0), (1e9, 1e-7), (1e12, 1e12)])
def test_a_grid_has_its_product_law_wherever_it_drifts(ratios, no_other_route):
    law = chain_of(sparse.kronsum(ladder(40, ratios[0]), ladder(35, ratios[1]))).stationary()
    expected = np.kron(geometric(35, ratios[1]), geometric(40, ratios[0]))
    assert_allclose(law, expected, rtol=1e-12, atol=1e-250)
    assert law.min() >= 0


def test_a_grid_whose_tail_is_lost_is_still_reversed_exactly(all_are_wide):
    chain = chain_of(sparse.kronsum(ladder(30, 1e-15), ladder(30, 1e10)))
    assert not cut_weights(chain).exact and chain.is_reversible()


@pytest.mark.parametrize("steepness", [1e2, 1e5, 1e11])
def test_two_wells_get_their_shares_however_deep_the_valley(steepness, all_are_wide):
    up = np.repeat([1, steepness], 20)
    law = chain_of(sparse.kronsum(ladder(41, up, up[::-1]), ladder(20, 1))).stationary()
    assert_allclose(law.reshape(20, 41).sum(axis=0)[[0, -1]], (1 - 1 / steepness) / 2, rtol=1e-12)


def test_a_light_well_behind_a_valley_too_deep_for_a_float_is_not_dropped():
    up, down = np.repeat([1e-17, 1], 20), np.repeat([1, 1e-14], 20)
    chain = chain_of(sparse.kronsum(ladder(41, up, down), ladder(20, 1)))
    with pytest.raises(fronts.Underflow):
        cut_weights(chain)


@pytest.mark.parametrize("seed", [1, 153, 183, *range(20, 30)])
def test_a_steep_landscape_is_solved_rightly_or_refused(seed, monkeypatch):
    """Neighbours differ by up to 40 powers of ten. Only a valley too deep for a float excuses a refusal."""
    monkeypatch.setattr(iteration, "_MOST_SWEEPS", 0)
    rng, ladders, heights = np.random.default_rng(seed), [], []
    for size in rng.integers(12, 50, 2):
        count = rng.integers(1, 4)
        slopes = np.repeat(rng.uniform(-1, 1, count) * rng.choice([1, 10, 25, 40]), size // count + 1)[:size]
        ladders.append(ladder(size + 1, 10 ** np.minimum(slopes, 0), 10 ** np.minimum(-slopes, 0)))
        heights.append(np.append(0, slopes.cumsum()))
    chain = chain_of(sparse.kronsum(*ladders))
    try:
        law, is_reversible = chain.stationary(), chain.is_reversible()
    except mq.TooLarge:
        rims = [np.minimum(np.maximum.accumulate(h), np.maximum.accumulate(h[::-1])[::-1]) for h in heights]
        assert sum((rim - height).max() for rim, height in zip(rims, heights, strict=True)) > 200
    else:
        weights = np.kron(*(10 ** (height - height.max()) for height in heights[::-1]))
        assert_allclose(law, weights / weights.sum(), rtol=1e-10, atol=1e-250)
        assert is_reversible


@pytest.mark.parametrize("seed", range(4))
def test_a_ragged_grid_with_resets_agrees_with_the_sweep(seed):
    rng = np.random.default_rng(seed)
    rates = sparse.kronsum(ladder(36, 1), ladder(30, 1)).tolil()
    rates[:, 500], rates[500, 500] = 1, 0
    rates = rates.tocsr()
    rates.data = 10 ** rng.uniform(-6, 6, rates.nnz) * (rng.random(rates.nnz) < 0.8)
    chain = chain_of(rates)
    chain = chain.truncated(max((group.states for group in chain.classes()), key=len))
    moves, found = moves_of(chain), cut_weights(chain)
    assert found.exact and moves.size > 900
    assert_allclose(found.law(), elimination.balance_weights(moves).law(), rtol=1e-12)
    leaks, rewards = 1.0 * (rng.random(moves.size) < 0.01), rng.random((moves.size, 2))
    drained = moves.drained(leaks)
    totals = elimination.dissected_totals(drained, rewards, dissection.dissect(drained, 0))
    assert_allclose(totals, elimination.totals_until_exit(moves, leaks, rewards), rtol=1e-12)


def test_hitting_times_and_ruin_on_a_grid_are_those_of_one_coordinate(no_other_route):
    inner, purse = np.r_[0, np.ones(29)], np.tile(np.arange(31), 25)
    fair = chain_of(sparse.kronsum(ladder(31, inner, inner[::-1]), ladder(25, 2)))
    assert_allclose(fair.mean_hitting_times(np.flatnonzero(purse % 30 == 0)), purse * (30 - purse) / 2)
    unfair = chain_of(sparse.kronsum(ladder(31, inner, 100 * inner[::-1]), ladder(25, 2)))
    assert_allclose(unfair.absorption_probabilities()[:, 1], (100.0**purse - 1) / (1e60 - 1), rtol=1e-12)


def test_the_arithmetic_on_a_grid_grows_far_slower_than_a_sweeps():
    """Sixteen times the states cost a sweep 256 times as much."""

    def multiplications(side):
        moves = moves_of(chain_of(sparse.kronsum(ladder(side, 1), ladder(side, 1))))
        steps = fronts.backwards(moves, dissection.dissect(moves, 0), lambda step: step.pivots)
        return sum(len(pivots) * len(front) ** 2 for front, pivots, _ in steps)

    assert multiplications(100) < 40 * multiplications(25)


def test_a_chain_with_no_short_cut_is_not_dissected():
    rng, size = np.random.default_rng(0), 20_000
    sources, steps = np.arange(3 * size) // 3, rng.integers(1, size, 3 * size)
    tangle = sparse.coo_array((np.ones(3 * size), (sources, (sources + steps) % size)))
    with pytest.raises(mq.TooLarge, match="cut apart"):
        dissection.dissect(moves_of(chain_of(tangle)), 0)
