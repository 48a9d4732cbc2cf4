import math

import numpy as np
import pytest
from scipy import sparse

import mq_core as mq

LOOP = [[-1, 1, 0], [0, -1, 1], [1, 2, -3]]
NAMES = ["up", "down"]


@pytest.mark.parametrize(
    ("generator", "message"),
    [
        ([[-1, 1], [1, -2]], "Row “down” of the generator adds up to -1, not 0"),
        ([[-1e-100, 2e-100], [1, -1]], "Row “up”"),
        ([[-1, 1.000001], [1, -1]], "Row “up”"),
        ([[1, -1], [1, -1]], "from “up” to “down” is -1"),
        ([[-1, 1], [math.nan, -1]], "from “down” to “up” is nan"),
        ([[-1, 1], [0, -1e-30]], "Row “down”"),
        ([[-1, 1, 0], [1, -1, 0]], "2 by 3"),
        ([[-1, 1], [1]], "rows of equal length"),
        ([[-1j, 1j], [1, -1]], "real numbers"),
        ([], "square"),
        (3, "square"),
        (None, "square"),
        (sparse.csr_array([[-1, 1], [1, -2]]), "Row “down”"),
        (sparse.csr_matrix([[-1, 1], [math.inf, -2]]), "finite"),
    ],
)
def test_a_bad_generator_is_refused_with_its_place(generator, message):
    with pytest.raises(mq.ModelError, match=message):
        mq.CTMC(generator, NAMES)


@pytest.mark.parametrize(
    ("jumps", "rates", "message"),
    [
        ([[0, 1], [0.9, 0]], [1, 1], "Row “down” of the jump matrix adds up to 0.9"),
        ([[0, 1], [0, 0]], [1, 1], "Row “down”"),
        ([[0.5, 0.5], [1, 0]], [1, 1], "Row “up” .* on the diagonal"),
        ([[0, -1], [1, 0]], [1, 1], "from “up” to “down”"),
        ([[0, 1], [1, 0]], [1, -1], "exit rate of state “down”"),
        ([[0, 1], [1, 0]], [1], "list of 2 numbers"),
    ],
)
def test_a_bad_jump_chain_is_refused_with_its_place(jumps, rates, message):
    with pytest.raises(mq.ModelError, match=message):
        mq.CTMC.from_jump_chain(jumps, rates, NAMES)


@pytest.mark.parametrize("labels", [["a"], ["a", "a"], [["a"], ["b"]], 2])
def test_labels_are_one_per_state_and_distinct(labels):
    with pytest.raises(mq.ModelError):
        mq.CTMC([[-1, 1], [1, -1]], labels)


@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
def test_rounding_in_a_row_sum_is_accepted_at_any_scale(scale):
    row = np.array([0, 0.33, 0.56, 0.11])
    by_rates = mq.CTMC(scale * np.vstack([row - [1, 0, 0, 0], np.zeros((3, 4))]))
    by_jumps = mq.CTMC.from_jump_chain(np.vstack([row, np.zeros((3, 4))]), [scale, 0, 0, 0])
    np.testing.assert_allclose(by_rates.generator, by_jumps.generator, rtol=1e-15)


def test_single_precision_rounding_is_accepted():
    chain = mq.CTMC(np.float32([[-0.3, 0.1, 0.2], [0, 0, 0], [0, 0, 0]]))
    assert chain.exit_rates[0] == pytest.approx(0.3)


@pytest.mark.parametrize("row", [[0, 0], [0, 1], [1, 0]])
def test_exit_rate_zero_makes_a_state_absorbing(row):
    chain = mq.CTMC.from_jump_chain([[0, 1], row], [2, 0])
    assert chain.generator.tolist() == [[-2, 2], [0, 0]]
    assert chain.jump_matrix.tolist() == [[0, 1], [0, 1]]


def test_a_sparse_chain_stays_sparse():
    chain = mq.CTMC(sparse.coo_matrix(LOOP))
    again = mq.CTMC.from_jump_chain(chain.jump_matrix, chain.exit_rates)
    for same in (again, chain.reversed().reversed(), chain.truncated(range(3)), chain.scaled(1)):
        np.testing.assert_allclose(same.generator.toarray(), LOOP)


def test_a_chain_cannot_be_changed():
    given = np.array(LOOP, dtype=float)
    chain = mq.CTMC(given)
    given[0] = 0
    chain.stationary()[:] = 0
    assert chain.stationary() == pytest.approx([0.2, 0.6, 0.2])
    with pytest.raises(AttributeError):
        chain.states = ()
    for values in (chain.generator, chain.jump_matrix, chain.exit_rates):
        with pytest.raises(ValueError, match="read-only"):
            values[0] = 1


def test_truncation_keeps_labels_in_the_order_given():
    chain = mq.CTMC(LOOP, "abc")
    assert chain.truncated(["c", np.int64(1)]).states == ("c", "b")
    assert chain.truncated({2, 1}).generator.tolist() == [[-1, 1], [2, -2]]
    assert mq.CTMC(LOOP).truncated([1, 2]).states == (1, 2)


@pytest.mark.parametrize("keep", [[], [3], [-1], [0.5], ["z"], [True, False, True], None])
def test_truncation_needs_states_of_the_chain(keep):
    with pytest.raises(mq.ModelError):
        mq.CTMC(LOOP).truncated(keep)


def test_scaling_chosen_moves():
    chain = mq.CTMC(LOOP, "abc")
    assert chain.scaled(2, [("c", "b")]).generator[2].tolist() == [1, 4, -5]
    assert not chain.scaled(0, [(2, 0)]).is_irreducible()
    assert chain.scaled(5, []).generator.tolist() == LOOP
    for factor, moves in ((-1, None), (1e308, None), (1, [0, 1])):
        with pytest.raises(mq.ModelError):
            chain.scaled(factor, moves)


@pytest.mark.parametrize("generator", [np.broadcast_to(0.0, (5000, 5000)), sparse.coo_array((10**6, 10**6))])
def test_too_many_states(generator):
    with pytest.raises(mq.TooLarge):
        mq.CTMC(generator)
