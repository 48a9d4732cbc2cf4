"""Laws of the wait and the sojourn against a tagged customer's chain and closed forms."""

import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, linalg, special

import mq_core as mq

QUEUES = [
    mq.Queue(0.5, 1),
    mq.Queue(1, 1, 2),
    mq.Queue(1 + 1e-9, 1, 2),
    mq.Queue(2, 1, 5),
    mq.Queue(3, 2, 2, 5),
    mq.Queue(2, 1, 1, 30),
    mq.Queue(4, 1, 3, 3),
    mq.Queue(0.5, 1, 2, 4, 8),
    mq.Queue(0.2, 1, 3, None, 20),
]


def tagged_customer(queue):
    """The start law and generator of the number of departures still to wait for. 0 is in service."""
    top = min(queue.most_inside, 130)
    found = queue.seen_on_arrival(top - 1)
    start = np.append(found[: queue.servers].sum(), found[queue.servers :]) / found.sum()
    moves = queue.servers * queue.service_rate * (np.eye(len(start), k=-1) - np.eye(len(start)))
    moves[0, 0] = -queue.service_rate
    return start, moves


@pytest.mark.parametrize("queue", QUEUES, ids=repr)
def test_laws_match_the_tagged_customers_chain(queue):
    start, moves = tagged_customer(queue)
    times = [0, 0.4, 2, 9, 30]
    inside = [(start @ linalg.expm(time * moves)).sum() for time in times]
    # The waiting states by themselves, since beside the slower state 0 their late chances are lost to rounding.
    waiting = [(start[1:] @ linalg.expm(time * moves[1:, 1:])).sum() for time in times]
    np.testing.assert_allclose(queue.wait_tail(times), waiting, rtol=1e-9)
    np.testing.assert_allclose(queue.sojourn_tail(times), inside, rtol=1e-9)
    np.testing.assert_allclose(queue.wait_cdf(times) + queue.wait_tail(times), 1, rtol=1e-14)
    np.testing.assert_allclose(queue.sojourn_cdf(times) + queue.sojourn_tail(times), 1, rtol=1e-14)


@pytest.mark.parametrize(
    "queue", [*QUEUES, mq.Queue(3, 2, math.inf), mq.Queue(1010, 1, 1000, 1500)], ids=repr
)
def test_tails_integrate_to_the_means_and_invert_to_percentiles(queue):
    means, end = queue.metrics(), queue.sojourn_quantile(1 - 1e-13)
    assert integrate.quad(queue.sojourn_tail, 0, end)[0] == pytest.approx(means.mean_sojourn, rel=1e-7)
    assert queue.wait_tail(0) == pytest.approx(means.p_wait)
    for share in (1e-12, 0.5, 0.99):
        assert queue.sojourn_cdf(queue.sojourn_quantile(share)) == pytest.approx(share, rel=1e-10, abs=0)
        assert queue.wait_cdf(queue.wait_quantile(share)) == pytest.approx(max(share, 1 - means.p_wait))


@pytest.mark.parametrize("capacity", [None, 5000, 10**12])
def test_both_far_tails_keep_their_digits(capacity):
    queue = mq.Queue(0.5, 1, capacity=capacity)
    assert queue.wait_tail(1000) == pytest.approx(0.5 * math.exp(-500), rel=1e-11, abs=0)
    assert queue.sojourn_tail(1000) == pytest.approx(math.exp(-500), rel=1e-11, abs=0)
    assert queue.sojourn_cdf(1e-200) == pytest.approx(0.5e-200, rel=1e-13, abs=0)


def test_a_full_room_of_many_servers():
    endless, limited = (mq.Queue(99_000, 1, 100_000, capacity) for capacity in (None, 10**9))
    times = [1e-9, 1e-3, 1, 40]
    np.testing.assert_allclose(limited.sojourn_tail(times), endless.sojourn_tail(times), rtol=1e-11)
    np.testing.assert_allclose(limited.sojourn_cdf(times), endless.sojourn_cdf(times), rtol=1e-10)


@mpmath.workdps(40)
def test_waits_in_a_long_overloaded_line():
    # Counted from the full end, the places that an admitted customer finds free are geometric.
    def exact(time):
        return sum(mpmath.gammainc(1999 - k, 0, time, regularized=True) / 2 ** (k + 1) for k in range(150))

    for time in (1500, 2000):
        assert mq.Queue(2, 1, capacity=2000).wait_cdf(time) == pytest.approx(
            float(exact(time)), rel=1e-12, abs=0
        )


@pytest.mark.parametrize("queue", [mq.Queue(1, 1, 2), mq.Queue(3, 2, 2, 5)], ids=repr)
def test_times_of_any_shape(queue):
    assert queue.sojourn_cdf([[-1, 0], [1e308, math.inf]]).tolist() == [[0, 0], [1, pytest.approx(1)]]
    assert queue.wait_cdf([]).shape == (0,) and type(queue.wait_cdf(np.int32(1))) is float
    for bad in (math.nan, "soon", [1, None], [[1], [1, 2]], 1j):
        with pytest.raises(mq.ModelError, match="time"):
            queue.wait_cdf(bad)
    with pytest.raises(mq.ModelError, match="below 1"):
        queue.wait_quantile(95)


def test_a_percentile_past_the_largest_float_is_refused():
    with pytest.raises(mq.ModelError, match="time unit"):
        mq.Queue(1, 1e-300, capacity=10**15).sojourn_quantile(0.9)


def test_too_many_lengths_are_refused():
    with pytest.raises(mq.TooLarge, match="queue lengths"):
        mq.Queue(1, 1, capacity=10**12).wait_cdf(1)


def test_the_erlang_parts_add_up_to_an_exponential():
    times = np.array([0, 1, 7.5])
    parts = mq.queues.erlang_densities(2, times, 200)
    np.testing.assert_allclose(
        mq.Queue(1.6, 2).stationary(200)[1:] @ parts, 0.8 * 0.4 * np.exp(-0.4 * times), rtol=1e-12
    )


@pytest.mark.parametrize("load", [0.002, 0.05, 0.3, 0.499, 0.5, 0.8, 0.99])
def test_regular_arrivals_find_lamberts_root(load):
    root = -load * special.lambertw(-math.exp(-1 / load) / load).real
    assert mq.queues.RegularArrivals(mq.Queue(load, 1)).as_seen.load == pytest.approx(root, rel=1e-11, abs=0)


def test_regular_arrivals_halve_the_wait_in_heavy_traffic():
    queue = mq.Queue(1 - 1e-9, 1)
    wait = mq.queues.RegularArrivals(queue).as_seen.metrics().mean_wait
    assert wait == pytest.approx(queue.metrics().mean_wait / 2, rel=1e-6)
