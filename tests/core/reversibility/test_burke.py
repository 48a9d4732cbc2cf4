import math

import numpy as np
import pytest
from scipy import integrate, special

import mq_core as mq
from mq_core import reversibility as rv


def near(estimate, exact):
    """Within two interval half-widths: about four standard errors."""
    return abs(estimate.value - exact) <= estimate.high - estimate.low


@pytest.mark.parametrize("queue", [mq.Queue(1, 1.5), mq.Queue(1, 0.5, servers=3)])
def test_departures_in_equilibrium_are_poisson_and_say_nothing_of_the_length(queue):
    stream = rv.Departures(queue.simulate(100_000, seed=1, initial="stationary"), window=3)
    assert near(stream.rate(), 1) and near(stream.dispersion(), 1)
    assert near(stream.gap_correlation(), 0) and near(stream.length_correlation(), 0)
    assert all(near(stream.length_given(count), queue.metrics().mean_in_system) for count in range(7))
    assert stream.length_correlation(arrivals=True).low > 0.3
    assert stream.length_given(500) is None


def test_fixed_service_gives_gaps_of_variance_one_less_the_load_squared():
    stream = rv.Departures(mq.Queue(1, 1.25).simulate(100_000, seed=2, service="deterministic"), 3)
    assert near(mq.estimates.batch_mean((stream.gaps - 1) ** 2), 1 - 0.8**2)
    assert stream.dispersion().high < 0.5 and stream.length_correlation().low > 0.2


def test_in_overload_the_servers_set_the_rate():
    assert near(rv.Departures(mq.Queue(2, 0.5, servers=2).simulate(20_000, seed=3), 3).rate(), 1)


def test_windows_of_a_small_log():
    run = mq.QueueRun([0.5, 0.6, 1.2, 1.3], [0.5, 0.9, 1.5, 1.9], [0.9, 1.5, 1.9, 2.5])
    stream = rv.Departures(run, 1)
    assert [stream.counts.tolist(), stream.arrival_counts.tolist()] == [[1, 2], [2, 2]]
    assert stream.lengths.tolist() == [1, 1] and not stream.length_correlation().reliable
    with pytest.raises(mq.ModelError, match="too short"):
        rv.Departures(run, 2)


def test_the_rate_from_empty_with_infinitely_many_servers():
    times = np.array([0, 1e-8, 0.5, 3, 20])
    rates = rv.departure_rate(mq.Queue(4, 0.7, servers=math.inf), times)
    np.testing.assert_allclose(rates, -4 * np.expm1(-0.7 * times), rtol=1e-12)


def test_the_rate_from_empty_at_full_load():
    """With λ = μ = 1 the chance of being empty is e^(−2t) (I₀(2t) + I₁(2t))."""
    times = np.array([0.1, 1, 30])
    expected = 1 - special.ive(0, 2 * times) - special.ive(1, 2 * times)
    np.testing.assert_allclose(rv.departure_rate(mq.Queue(1, 1), times), expected, rtol=1e-12)


@pytest.mark.parametrize("queue", [mq.Queue(1, 1.01), mq.Queue(1, 0.6, 2), mq.Queue(60, 1, math.inf)])
def test_opening_departures_from_empty_and_from_equilibrium(queue):
    from_empty = integrate.fixed_quad(lambda t: rv.departure_rate(queue, t), 0, 2, n=20)[0]
    for stationary, mean in ((False, from_empty), (True, 2 * queue.arrival_rate)):
        times = rv.opening_departures(queue, 2, runs=3000, stationary=stationary, seed=4)
        assert near(mq.estimates.independent_mean(np.isfinite(times).sum(axis=1)), mean)


def test_overload_has_no_stationary_start():
    with pytest.raises(mq.NoEquilibrium):
        rv.opening_departures(mq.Queue(2, 1), 5, stationary=True)


def test_three_departures_show_no_correlation_of_gaps():
    stream = rv.Departures(mq.QueueRun([0, 1, 2], [0, 1, 2], [1, 2, 4]), 1)
    assert stream.gap_correlation() == mq.Estimate(0, -1, 1, reliable=False)
