"""Each solver against a closed form or against arithmetic with many more digits."""

import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse, special

import mq_core as mq
from tests.core.chains.ladders import chain_of, geometric, ladder


def stiff_chain(seed, size=6):
    """Irreducible, with rates spread over 24 powers of ten."""
    rng = np.random.default_rng(seed)
    present = (rng.random((size, size)) < 0.4) | np.roll(np.eye(size, dtype=bool), 1, axis=1)
    return chain_of(10 ** rng.uniform(-12, 12, (size, size)) * present * (1 - np.eye(size)))


def precise(chain):
    matrix = mpmath.matrix(np.maximum(chain.generator, 0).tolist())
    for x in range(matrix.rows):
        matrix[x, x] = -mpmath.fsum(matrix[x, :])
    return matrix


def floats(matrix):
    return np.array(matrix.tolist(), dtype=float).squeeze()


@pytest.mark.parametrize("seed", range(8))
@mpmath.workdps(120)
def test_stiff_chains_keep_their_relative_accuracy(seed):
    chain = stiff_chain(seed)
    generator = precise(chain)
    inverse = (-generator[1:, 1:]) ** -1
    weights = np.append(1, floats(generator[0, 1:] * inverse))
    assert_allclose(chain.stationary(), weights / weights.sum(), rtol=1e-14)
    assert_allclose(chain.mean_hitting_times(0)[1:], floats(inverse * mpmath.ones(5, 1)), rtol=1e-14)
    values, vectors = mpmath.eig(generator)
    rates = sorted(float(-value.real) for value in values)
    assert chain.spectral_gap() == pytest.approx(rates[1], rel=1e-9, abs=0)
    times = [3e-13, 0.7, 1e-5, 2e9]
    decays = [mpmath.diag([mpmath.exp(value * time) for value in values]) for time in times]
    exact = [floats((vectors * decay * vectors**-1).apply(mpmath.re)) for decay in decays]
    assert_allclose(chain.transition_matrix(times), exact, rtol=1e-12, atol=1e-100)


@pytest.mark.parametrize(("size", "ratio"), [(30, 1e-100), (30, 1e100), (700, 10.0), (100_000, 1.001)])
def test_drifting_ladders_in_any_order(size, ratio):
    order = np.random.default_rng(0).permutation(size)
    chain = chain_of(ladder(size, ratio, 1).tocsr()[order][:, order])
    assert_allclose(chain.stationary(), geometric(size, ratio)[order], rtol=1e-10, atol=1e-300)
    assert chain.is_reversible()


def test_two_wells_parted_by_chances_too_small_for_a_float():
    up = np.repeat([1, 10], 2000)
    chain = chain_of(ladder(4001, up, up[::-1]))
    assert chain.stationary()[[0, 2000, -1]] == pytest.approx([0.45, 0, 0.45], rel=1e-12)
    assert abs(chain.reversed().generator - chain.generator).max() < 1e-12


def test_a_grid_has_the_product_of_its_ladders_laws():
    law = chain_of(sparse.kronsum(ladder(90, 1e-4, 1), ladder(80, 3, 1))).stationary()
    assert_allclose(law, np.kron(geometric(80, 3.0), geometric(90, 1e-4)), rtol=1e-12, atol=1e-290)
    assert law.min() >= 0


def test_a_tree_and_a_ladder_with_resets():
    size = 20_000
    children, ones = np.arange(1, size), np.ones(size - 1)
    tree = sparse.coo_array((ones, (children, (children - 1) // 2)), shape=(size, size))
    assert_allclose(chain_of(tree + tree.T).stationary(), 1 / size)
    resets = sparse.coo_array((ones / 100, (children, 0 * children)), shape=(size, size))
    law = chain_of(ladder(size, 1, 0) + resets).stationary()
    assert_allclose(law[1:-1] / law[:-2], 1 / 1.01)


def test_a_dense_chain_of_several_blocks():
    rng = np.random.default_rng(1)
    chain = chain_of(rng.random((200, 200)) * (1 - np.eye(200)))
    assert np.abs(chain.stationary() @ chain.generator).max() < 1e-14
    times = np.linalg.solve(-chain.generator[2:, 2:], np.ones(198))
    assert_allclose(chain.mean_hitting_times([0, 1])[2:], times, rtol=1e-11)


@pytest.mark.parametrize("size", [60, 4000])
def test_gamblers_ruin(size):
    inner = np.r_[0, np.ones(size - 2)]
    chain, odds = chain_of(ladder(size, inner, 1.1 * inner[::-1])), math.log(1.1)
    wins = np.expm1(odds * np.arange(size)) / math.expm1(odds * (size - 1))
    assert_allclose(chain.absorption_probabilities()[:, 1], wins, rtol=1e-11)
    assert [group.kind for group in chain.classes()] == ["absorbing", "transient", "absorbing"]
    assert np.isinf(chain.mean_hitting_times(0)[1:]).all()
    with pytest.raises(mq.NoEquilibrium, match=f"states 0 and {size - 1}"):
        chain.stationary()


def test_a_hitting_time_that_overflows_spoils_no_other():
    times = chain_of(ladder(500, 1, 10)).mean_hitting_times(480)
    assert np.isinf(times[:480]).all()
    assert times[481] == pytest.approx(1 / 9)


def test_hitting_times_ignore_what_lies_beyond_the_target():
    chain = chain_of(ladder(4, 2, 0))
    assert chain.mean_hitting_times(2).tolist() == [1, 0.5, 0, math.inf]
    assert np.isinf(chain.mean_hitting_times([])).all()


@pytest.mark.parametrize(("size", "time"), [(30, 1e-3), (30, 9), (400, 50), (5000, 2000)])
def test_a_counter_is_poisson_far_into_the_tail(size, time):
    law = chain_of(ladder(size, 1, 0)).transient(np.arange(size) == 0, [time])[0]
    counts = np.arange(size - 1)
    exact = np.exp(counts * math.log(time) - time - special.gammaln(counts + 1))
    assert_allclose(law[:-1], exact, rtol=1e-10, atol=1e-250)


def test_times_in_any_order_and_of_any_size():
    chain, times = chain_of(ladder(2, 1, 1)), np.array([1e300, 0, 0.3, 1e-300, 40, 0.3])
    assert_allclose(chain.transient([1, 0], times)[:, 1], -np.expm1(-2 * times) / 2, rtol=1e-14)
    assert chain.transient([1, 0], []).shape == (0, 2)
    assert chain.transient([1, 0], 1).shape == (2,)


def test_a_late_time_on_a_mid_sized_chain():
    assert_allclose(chain_of(ladder(250, 1, 2)).transition_matrix(1e9)[-1], geometric(250, 0.5), rtol=1e-11)


@pytest.mark.parametrize(
    ("law", "times"), [([1], [1]), ([0.5, 0.4], [1]), ([2, -1], [1]), ([1, 0], [-1]), ([1, 0], [math.inf])]
)
def test_transient_checks_its_input(law, times):
    with pytest.raises(mq.ModelError):
        chain_of(ladder(2, 1, 1)).transient(law, times)


def test_limits_of_a_large_sparse_chain():
    chain = chain_of(ladder(50_000, 1, 2))
    for call in (
        chain.spectral_gap,
        chain.limit_matrix,
        lambda: chain.transient(np.eye(1, 50_000)[0], [1e9]),
    ):
        with pytest.raises(mq.TooLarge):
            call()


def test_spectral_gaps_in_closed_form():
    assert chain_of(ladder(300, 1, 9)).spectral_gap() == pytest.approx(10 - 6 * math.cos(math.pi / 300))
    assert chain_of(np.roll(np.eye(7), 1, axis=1)).spectral_gap() == pytest.approx(
        1 - math.cos(2 * math.pi / 7)
    )
    assert chain_of(ladder(20, 3, 0)).spectral_gap() == 3
    assert chain_of(ladder(3, [1, 1e-30], [1, 0])).spectral_gap() == pytest.approx(0.5e-30, abs=0)
    assert mq.CTMC([[0]]).spectral_gap() == math.inf


def test_reversibility_is_judged_edge_by_edge():
    ring = np.roll(np.eye(3), 1, axis=1)
    assert chain_of(1e-100 * (ring + ring.T)).is_reversible()
    assert not chain_of(ring * (1 + 1e-7) + ring.T).is_reversible()
    remote_cycle = ladder(400, 1, 10).toarray()
    remote_cycle[-1, -3], remote_cycle[-3, -1] = 1, 1
    assert not chain_of(remote_cycle).is_reversible()


def test_a_transient_state_cannot_be_reversed():
    with pytest.raises(mq.ModelError, match="State “new” is transient"):
        mq.CTMC([[-1, 1], [0, 0]], ["new", "old"]).reversed()
