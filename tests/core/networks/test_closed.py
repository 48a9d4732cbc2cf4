import itertools
import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mq_core as mq

seeds = st.integers(0, 10**6)
RING = [[0, 1, 0], [0, 0, 1], [1, 0, 0]]


def random_network(seed, population, unit=1.0):
    rng = np.random.default_rng(seed)
    routing, servers = rng.dirichlet(np.ones(3), 3), rng.choice([1, 2, 3, math.inf], 3)
    return mq.ClosedNetwork(population, unit * rng.uniform(0.2, 3, 3), routing, servers)


@given(seeds, st.integers(1, 6))
def test_the_marginals_solve_the_generator(seed, population):
    net = random_network(seed, population)
    states = [x for x in itertools.product(range(population + 1), repeat=3) if sum(x) == population]
    generator, steps = np.zeros((len(states),) * 2), np.eye(3, dtype=int)
    for (row, state), (i, j) in itertools.product(enumerate(states), itertools.permutations(range(3), 2)):
        if state[i]:
            rate = net.service_rates[i] * min(state[i], net.servers[i]) * net.routing[i, j]
            generator[row, states.index(tuple(state - steps[i] + steps[j]))] = rate
    law = mq.CTMC(generator - np.diag(generator.sum(axis=1))).stationary()
    for station, counts in enumerate(np.transpose(states)):
        np.testing.assert_allclose(net.marginal(station), np.bincount(counts, law), rtol=1e-11)


@given(seeds, st.integers(1, 60), st.sampled_from([1e-100, 60, 1e100]))
def test_littles_law_the_bounds_and_the_time_unit(seed, population, unit):
    net = random_network(seed, population)
    means, (cycle, most) = net.metrics(), net.bounds()
    assert sum(station.mean_in_system for station in means) == pytest.approx(population, rel=1e-12)
    for station, visits in zip(means, net.visits(), strict=True):
        assert station.mean_in_system == pytest.approx(station.throughput * station.mean_sojourn, rel=1e-11)
        assert station.throughput == pytest.approx(visits * net.throughput_curve()[-1], rel=1e-11)
    rounds = means[0].throughput
    assert rounds * (net.response_curve()[-1] + means[0].mean_sojourn) == pytest.approx(population, rel=1e-11)
    assert rounds <= min(population / cycle, most) * (1 + 1e-12)
    assert random_network(seed, population, unit).metrics()[0].throughput / unit == pytest.approx(
        rounds, rel=1e-11
    )


def test_a_large_population_against_mean_value_analysis_in_high_precision():
    rates, population = [1 / 900, 1, 1.01], 2000
    with mpmath.workdps(40):
        counts = [mpmath.mpf(0)] * 3
        for size in range(1, population + 1):
            stays = [(1 + (counts[i] if i else 0)) / rate for i, rate in enumerate(rates)]
            counts = [size * stay / sum(stays) for stay in stays]
    means = mq.ClosedNetwork(population, rates, RING, [math.inf, 1, 1]).metrics()
    np.testing.assert_allclose([m.mean_in_system for m in means], [float(c) for c in counts], rtol=1e-11)


def test_fifty_equal_stations():
    means = mq.ClosedNetwork(1000, [1] * 50, np.roll(np.eye(50), 1, axis=1)).metrics()
    assert means[17].throughput == pytest.approx(1000 / 1049, rel=1e-12)


def test_machine_repair_is_a_queue_with_a_finite_population():
    repair = mq.ClosedNetwork(10, [0.1, 0.5], [[0, 1], [1, 0]], [math.inf, 2]).metrics()[1]
    assert vars(repair) == pytest.approx(vars(mq.Queue(0.1, 0.5, 2, population=10).metrics()), rel=1e-12)


def test_nobody_one_station_and_a_station_left_behind():
    assert mq.ClosedNetwork(0, [1, 2, 3], RING).metrics()[1].throughput == 0
    assert mq.ClosedNetwork(5, [2], [[1]]).metrics()[0].mean_sojourn == 2.5
    net = mq.ClosedNetwork(4, [1, 1, 1], [[0, 1, 0], [0, 0, 1], [0, 1, 0]])
    assert [means.mean_in_system for means in net.metrics()] == pytest.approx([0, 2, 2])
    with pytest.raises(mq.ModelError, match="never come back to station 0"):
        net.visits()


def test_bad_input_and_limits():
    with pytest.raises(mq.ModelError, match=r"out of station 1 add up to 0\.9"):
        mq.ClosedNetwork(3, [1, 1], [[0, 1], [0.9, 0]])
    with pytest.raises(mq.NoEquilibrium, match="from station “A” to station “B”"):
        mq.ClosedNetwork(3, [1, 1], np.eye(2), names=["A", "B"])
    with pytest.raises(mq.ModelError, match="population"):
        mq.ClosedNetwork(2.5, [1], [[1]])
    with pytest.raises(mq.TooLarge):
        mq.ClosedNetwork(100_000, [1, 1, 1], RING, [math.inf] * 3).metrics()
