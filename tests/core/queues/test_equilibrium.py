"""Laws and means of M/M/c/K/N against 60-digit sums and the generator."""

import dataclasses
import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, stats

import mq_core as mq

rates = st.floats(0.05, 20)


@st.composite
def finite_queues(draw):
    servers = draw(st.integers(1, 6))
    capacity = draw(st.none() | st.integers(servers, servers + 10))
    population = draw(st.integers(1, 14) if capacity is None else st.none() | st.integers(1, 14))
    return mq.Queue(draw(rates), draw(rates), servers, capacity, population)


def births(queue, n):
    return queue.arrival_rate * (1 if queue.population is None else queue.population - n)


def generator(queue):
    top = queue.most_inside
    ups = [births(queue, n) for n in range(top)]
    downs = [queue.service_rate * min(n + 1, queue.servers) for n in range(top)]
    moves = np.diag(ups, 1) + np.diag(downs, -1)
    return moves - np.diag(moves.sum(axis=1))


@mpmath.workdps(60)
def summed_metrics(queue):
    """Straight from the definitions, with the times by Little's law."""
    top, servers = queue.most_inside, min(queue.servers, queue.most_inside)
    sources = [1 if queue.population is None else queue.population - n for n in range(top + 1)]
    offered = [mpmath.mpf(queue.arrival_rate) * count for count in sources]
    weights = [mpmath.mpf(1)]
    for n in range(top):
        weights.append(weights[-1] * offered[n] / queue.service_rate / min(n + 1, servers))
    total = sum(weights)
    flows = [weight * rate / total for weight, rate in zip(weights, offered, strict=True)]
    inside = sum(n * weight for n, weight in enumerate(weights)) / total
    waiting = sum(max(n - servers, 0) * weight for n, weight in enumerate(weights)) / total
    admitted = sum(flows[:top])
    busy = admitted / queue.service_rate / queue.servers
    chances = flows[top] / sum(flows), sum(flows[servers:top]) / admitted
    return [
        float(x) for x in (inside, waiting, inside / admitted, waiting / admitted, admitted, busy, *chances)
    ]


@pytest.mark.parametrize(
    "queue",
    [
        mq.Queue(2, 1, capacity=2000),
        mq.Queue(1, 1, capacity=10),
        mq.Queue(1 + 1e-12, 1, capacity=10),
        mq.Queue(1 - 1e-12, 1, capacity=3000),
        mq.Queue(3 + 3e-4, 1, 3, 3000),
        mq.Queue(900, 1, 1000, 1200),
        mq.Queue(1e-3, 1, 2, 60),
        mq.Queue(1e100, 1e-100, 3, 7),
        mq.Queue(1e-100, 1e-20, 1, 3),
        mq.Queue(4, 1, 5, 5),
        mq.Queue(0.01, 1, 30, population=3000),
        mq.Queue(1e100, 1, 2, 4, 9),
        mq.Queue(1e-9, 1, 2, 5, 10**9),
        mq.Queue(0.5, 1, math.inf, population=40),
    ],
    ids=repr,
)
def test_metrics_at_extremes(queue):
    np.testing.assert_allclose(dataclasses.astuple(queue.metrics()), summed_metrics(queue), rtol=1e-12)


@given(finite_queues())
def test_metrics_follow_the_definitions(queue):
    np.testing.assert_allclose(dataclasses.astuple(queue.metrics()), summed_metrics(queue), rtol=1e-12)


@given(finite_queues())
def test_the_law_solves_the_generator(queue):
    solved = linalg.null_space(generator(queue).T)[:, 0]
    law = queue.stationary(queue.most_inside + 2)
    np.testing.assert_allclose(law, [*solved / solved.sum(), 0, 0], atol=1e-11)
    flows = law[:-2] * [births(queue, n) for n in range(queue.most_inside + 1)]
    np.testing.assert_allclose(queue.seen_on_arrival(queue.most_inside), flows / flows.sum(), rtol=1e-12)


@given(finite_queues(), st.sampled_from([1e-100, 1 / 60, 3600, 1e100]))
def test_the_time_unit_does_not_matter(queue, unit):
    scaled = dataclasses.replace(
        queue, arrival_rate=queue.arrival_rate * unit, service_rate=queue.service_rate * unit
    )
    factors = np.array([1, 1, unit, unit, 1 / unit, 1, 1, 1])
    means = dataclasses.astuple(scaled.metrics()) * factors
    np.testing.assert_allclose(means, dataclasses.astuple(queue.metrics()), rtol=1e-12)
    assert scaled.sojourn_cdf(0.7 / unit) == pytest.approx(queue.sojourn_cdf(0.7), rel=1e-12, abs=0)
    assert scaled.wait_quantile(0.9) * unit == pytest.approx(queue.wait_quantile(0.9), rel=1e-9)


@given(finite_queues(), st.floats(0, 3))
def test_the_transient_law_is_the_matrix_exponential(queue, time):
    size = queue.most_inside + 1
    # The top right block of this exponential is the integral of exp(sQ) over 0 … time.
    both = linalg.expm(time * np.block([[generator(queue), np.eye(size)], [np.zeros((size, 2 * size))]]))
    found = mq.queues.transient(queue, 1, [time, 0])
    np.testing.assert_allclose(found.laws, [both[1, :size], np.eye(size)[1]], atol=1e-12)
    assert found.averages[0] * time == pytest.approx(both[1, size:] @ np.arange(size), abs=1e-10)


@pytest.mark.parametrize(("load", "servers"), [(0.9, 1), (18, 20), (1e-3, 4), (99_000, 100_000)])
def test_unlimited_room_is_the_limit_of_a_large_one(load, servers):
    endless, large = (mq.Queue(load, 1, servers, capacity).metrics() for capacity in (None, 10**15))
    np.testing.assert_allclose(dataclasses.astuple(endless), dataclasses.astuple(large), rtol=1e-12)
    assert endless.p_wait == pytest.approx(mq.erlang_c(load, servers), rel=1e-12, abs=0)
    assert endless.mean_wait == pytest.approx(endless.p_wait / (servers - load), rel=1e-12, abs=0)


@mpmath.workdps(60)
@pytest.mark.parametrize("load", [1 - 1e-12, 1 + 1e-12, 1 + 1e-9, 2])
def test_a_capacity_too_large_to_list(load):
    ratio, size = mpmath.mpf(load), 10**12 + 1
    mean = ratio / (1 - ratio) - size * ratio**size / (1 - ratio**size)
    means = mq.Queue(load, 1, capacity=size - 1).metrics()
    assert means.mean_in_system == pytest.approx(float(mean), rel=1e-13)
    full = (1 - ratio) * ratio ** (size - 1) / (1 - ratio**size)
    assert means.p_block == pytest.approx(float(full), rel=1e-13, abs=0)


@pytest.mark.parametrize(
    "queue", [mq.Queue(0.8, 1), mq.Queue(2.6, 1, 3), mq.Queue(1.3, 1, 2, 9), mq.Queue(1.3, 1, 1, 9)], ids=repr
)
def test_length_quantiles_invert_the_law(queue):
    shares = np.linspace(0, 0.999, 57)
    expected = np.searchsorted(np.cumsum(queue.stationary(200)), shares)
    assert [queue.length_quantile(share) for share in shares] == expected.tolist()
    with pytest.raises(mq.ModelError, match="below 1"):
        queue.length_quantile(1)


def test_the_spare_share():
    assert [mq.Queue(3, 1, servers).spare_share for servers in (1, 3, 4, math.inf)] == [-2, 0, 0.25, 1]


def test_a_load_just_below_the_servers():
    assert mq.Queue(1 - 2**-40, 1).metrics().mean_in_system == pytest.approx(2**40 - 1, rel=1e-14)
    half = 1 - 2**-40
    assert mq.Queue(2 * half, 1, 2).metrics().mean_sojourn == pytest.approx(2**40 / (1 + half), rel=1e-14)


def test_infinitely_many_servers_give_a_poisson_law():
    queue = mq.Queue(600, 2, math.inf)
    np.testing.assert_allclose(queue.stationary(900), stats.poisson.pmf(range(901), 300), rtol=1e-11)
    assert dataclasses.astuple(queue.metrics()) == (300, 0, 0.5, 0, 600, 0, 0, 0)


@pytest.mark.parametrize("shape", [(), (3,), (2, 2), (2, 5), (1, None, 4), (math.inf,)])
def test_without_arrivals_the_system_is_empty(shape):
    queue = mq.Queue(0, 2, *shape)
    assert dataclasses.astuple(queue.metrics()) == (0, 0, 0.5, 0, 0, 0, 0, 0)
    assert queue.stationary(2).tolist() == [1, 0, 0]
    assert (queue.wait_cdf(0), queue.sojourn_quantile(0.5)) == (1, pytest.approx(math.log(2) / 2))


@mpmath.workdps(60)
@pytest.mark.parametrize(
    ("load", "servers"), [(2, 5), (487, 500), (1, 100), (5000, 10), (19_800, 20_000), (3, 0)]
)
def test_erlang_b_follows_its_recursion(load, servers):
    lost = mpmath.mpf(1)
    for count in range(1, servers + 1):
        lost = load * lost / (count + load * lost)
    assert mq.erlang_b(load, servers) == pytest.approx(float(lost), rel=1e-13, abs=0)


def test_erlangs_formulas_at_their_edges():
    assert (
        mq.erlang_b(0, 3) == mq.erlang_b(3, math.inf) == mq.erlang_c(3, math.inf) == mq.erlang_b(1, 5000) == 0
    )
    assert mq.erlang_c(np.float32(0.5), np.int8(1)) == 0.5


@given(st.floats(0.1, 60), st.sampled_from([None, 1, 5]), st.sampled_from(["p_wait", "p_block", "mean_wait"]))
def test_no_fewer_servers_meet_the_target(load, capacity, measure):
    queue = mq.Queue(load, 1, capacity=capacity)
    staffed = (mq.queues.with_servers(queue, servers) for servers in range(1, 200))
    first = next(q for q in staffed if q.is_stable and getattr(q.metrics(), measure) <= 0.02)
    assert mq.queues.fewest_servers(queue, measure, 0.02) == first.servers


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: mq.Queue(-1, 1), mq.ModelError, "arrival rate"),
        (lambda: mq.Queue(1, math.nan), mq.ModelError, "service rate"),
        (lambda: mq.Queue(1, 2, 1.5), mq.ModelError, "servers"),
        (lambda: mq.Queue(1, 2, 3, 2), mq.ModelError, "counts those in service"),
        (lambda: mq.Queue(1, 2, population=0), mq.ModelError, "population"),
        (lambda: mq.Queue(1, 1).metrics(), mq.NoEquilibrium, "not below 1"),
        (lambda: mq.Queue(0.3, 0.1, 3).stationary(3), mq.NoEquilibrium, "3 servers"),
        (lambda: mq.Queue(1e200, 1e-200).wait_cdf(1), mq.NoEquilibrium, "load"),
        (lambda: mq.erlang_c(14, 14), mq.NoEquilibrium, "14 servers"),
        (lambda: mq.erlang_b(1, 10**9), mq.TooLarge, "servers"),
        (lambda: mq.Queue(1, 2).stationary(10**9), mq.TooLarge, "largest state"),
        (lambda: mq.Queue(1, 2, population=10**9).metrics(), mq.TooLarge, "states"),
        (lambda: mq.queues.fewest_servers(mq.Queue(1, 1), "idle", 0.1), mq.ModelError, "p_wait"),
        (lambda: mq.queues.fewest_servers(mq.Queue(1e9, 1), "p_wait", 0.1), mq.TooLarge, "servers"),
        (lambda: mq.queues.transient(mq.Queue(1, 2), 0, [1e9]), mq.TooLarge, "steps"),
        (lambda: mq.queues.transient(mq.Queue(1, 2, 1, 3), 4, [1]), mq.ModelError, "at most 3"),
    ],
)
def test_refusals_name_their_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()
