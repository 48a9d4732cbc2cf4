import itertools

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mq_core as mq
from mq_core.reversibility import SharedRoom

rates = st.tuples(st.floats(0.1, 5), st.floats(0.1, 5))


def states_that_fit(room, waiting_only):
    pairs = itertools.product(range(room + 2), repeat=2)
    return [pair for pair in pairs if sum(max(n - waiting_only, 0) for n in pair) <= room]


@given(rates, rates, st.integers(0, 4), st.booleans())
def test_the_product_form_solves_the_generator(arrivals, services, room, waiting_only):
    states = states_that_fit(room, waiting_only)
    steps = dict(zip([(1, 0), (0, 1), (-1, 0), (0, -1)], arrivals + services, strict=True))
    moves = np.array([[steps.get((c - a, d - b), 0) for c, d in states] for a, b in states])
    law = mq.CTMC(moves - np.diag(moves.sum(axis=1))).stationary()
    model = SharedRoom(arrivals, services, room, waiting_only=waiting_only)
    np.testing.assert_allclose(model.stationary()[model.feasible], law, rtol=1e-12)
    np.testing.assert_allclose(model.mean_in_system(), law @ np.array(states), rtol=1e-12)
    served = law @ (np.array(states) > 0) * services
    np.testing.assert_allclose(arrivals * (1 - model.blocking()), served, rtol=1e-10, atol=1e-14)
    assert model.loss() == pytest.approx(1 - served.sum() / sum(arrivals))


@pytest.mark.parametrize("waiting_only", [False, True])
@pytest.mark.parametrize("loads", [(0.8, 0.5), (1e-3, 1e-4), (1, 1 + 1e-12), (40, 0.2), (1e6, 1e6)])
def test_correlation_and_blocking_against_many_digits(loads, waiting_only):
    with mpmath.workdps(200):
        states = states_that_fit(20, waiting_only)
        weights = {(a, b): mpmath.mpf(loads[0]) ** a * mpmath.mpf(loads[1]) ** b for a, b in states}

        def mean(f):
            return sum(weight * f(*state) for state, weight in weights.items()) / sum(weights.values())

        one, two = mean(lambda a, b: a), mean(lambda a, b: b)
        variances = mean(lambda a, b: (a - one) ** 2) * mean(lambda a, b: (b - two) ** 2)
        correlation = mean(lambda a, b: (a - one) * (b - two)) / mpmath.sqrt(variances)
        blocking = mean(lambda a, b: (a + 1, b) not in weights)
    model = SharedRoom(loads, (1, 1), 20, waiting_only=waiting_only)
    assert model.correlation() == pytest.approx(float(correlation), rel=1e-12, abs=0)
    assert model.blocking()[0] == pytest.approx(float(blocking), rel=1e-12, abs=0)


@pytest.mark.parametrize("waiting_only", [False, True])
def test_a_split_room_is_two_separate_queues(waiting_only):
    model = SharedRoom((0.8, 3), (1, 2), 7, waiting_only=waiting_only).splits()[2]
    alone = [mq.Queue(0.8, 1, capacity=2 + waiting_only), mq.Queue(3, 2, capacity=5 + waiting_only)]
    np.testing.assert_allclose(model.blocking(), [queue.metrics().p_block for queue in alone], rtol=1e-13)
    assert model.correlation() == 0


def test_extremes():
    assert SharedRoom((1, 1), (1, 1), 1000).blocking()[0] == pytest.approx(2 / 1002, rel=1e-13)
    assert SharedRoom((1, 1), (1, 1), 1000).correlation() == pytest.approx(-0.5, rel=1e-12)
    assert SharedRoom((1e100, 1e-100), (1e-100, 1e100), 50).mean_in_system().tolist() == [50, 0]
    assert SharedRoom((1e308, 1e308), (1e308, 1e308), 2).loss() == pytest.approx(0.5)
    idle = SharedRoom((0, 0), (1, 1), 3)
    assert (idle.loss(), idle.correlation(), idle.simulate(5, seed=1).blocking()) == (0, 0, [None, None])
    assert not idle.simulate(5, seed=1).correlation().reliable
    assert SharedRoom((1, 1), (1, 1), 0).blocking().tolist() == [1, 1]


@pytest.mark.parametrize("options", [{}, {"waiting_only": True}, {"split": 1}])
def test_simulation_is_within_four_standard_errors(options):
    model = SharedRoom((1.2, 1), (1, 2), 4, **options)
    run = model.simulate(30_000, seed=5)
    estimates = [*run.blocking(), *run.mean_in_system(), run.correlation()]
    exact = [*model.blocking(), *model.mean_in_system(), model.correlation()]
    assert all(abs(e.value - x) <= e.high - e.low for e, x in zip(estimates, exact, strict=True))
    assert not run.occupancy()[~model.feasible].any()
    np.testing.assert_array_equal(model.simulate(50, seed=5).path.states, run.path.until(50).states)


@pytest.mark.parametrize(
    ("build", "error", "message"),
    [
        (lambda: SharedRoom([1], [1, 1], 3), mq.ModelError, "two arrival rates"),
        (lambda: SharedRoom([1, 1], [1, 0], 3), mq.ModelError, "service rate of queue 2"),
        (lambda: SharedRoom([1, 1], [1, 1], 3, split=4), mq.ModelError, "4 of 3"),
        (lambda: SharedRoom([1, 1], [1, 1], 10**6), mq.TooLarge, "room"),
        (lambda: SharedRoom([1, 1], [1, 1], 3).simulate(1e12), mq.TooLarge, "events"),
    ],
)
def test_bad_input(build, error, message):
    with pytest.raises(error, match=message):
        build()
