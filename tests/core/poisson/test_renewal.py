import math

import numpy as np
import pytest
from scipy import integrate, stats

import mq_core as mq
from mq_core.poisson import RenewalProcess

STREAMS = [
    (RenewalProcess(0.5), stats.expon(scale=2).sf),
    (RenewalProcess(0.5, "uniform"), stats.uniform(0, 4).sf),
    (RenewalProcess(0.5, "erlang", 4), stats.gamma(4, scale=0.5).sf),
    (RenewalProcess(0.5, "bursty"), lambda t: 0.8 * np.exp(-2 * t) + 0.2 * np.exp(-t / 8)),
]
each_stream = pytest.mark.parametrize(("stream", "survival"), STREAMS, ids=[s.gaps for s, _ in STREAMS])


def area(function, start=0, end=300):
    return integrate.quad(function, start, end, points=[1, 4, 20] if end > 20 else None)[0]


def errors_off(samples, exact):
    return abs(np.mean(samples) - exact) / np.std(samples) * math.sqrt(len(samples))


@each_stream
def test_laws_against_integrals_of_the_survival_function(stream, survival):
    times = np.array([0, 0.3, 0.9, 5])
    np.testing.assert_allclose(stream.gap_survival(times, 3), survival(3 + times) / survival(3), rtol=1e-12)
    assert area(lambda t: stream.gap_pdf(t, 3), 0, 0.9) == pytest.approx(1 - survival(3.9) / survival(3))
    assert stream.mean_left(3) == pytest.approx(area(lambda t: survival(3 + t)) / survival(3))
    assert stream.mean_wait == pytest.approx(area(lambda t: t * survival(t)) / 2)
    assert stream.mean_wait == pytest.approx(area(lambda t: t * stream.wait_pdf(t)))
    assert stream.mean_covering_gap == pytest.approx(area(lambda t: t * stream.covering_gap_pdf(t)))
    assert stream.gap_pdf(-1) == stream.wait_pdf(-1) == stream.covering_gap_pdf(-1) == 0


@each_stream
def test_simulation_is_stationary_and_shows_the_paradox(stream, survival):
    runs = stream.simulate(5, 1, runs=20_000)
    assert errors_off(runs.counts(0, 0.5), 0.25) < 4 and errors_off(runs.counts(3, 5), 1) < 4
    first = stream.first_events(2, 1, runs=20_000)
    np.testing.assert_allclose(runs.times[:, 0], np.where(first[:, 0] <= 5, first[:, 0], np.inf))
    assert errors_off(first[:, 0], stream.mean_wait) < 4
    assert errors_off(np.diff(first)[:, 0] > 3, survival(3)) < 4
    assert errors_off(stream.sample_left(3, 50_000, 1), stream.mean_left(3)) < 4
    before, after = stream.simulate(300_500, 1).around(np.arange(100, 300_000, 100))
    assert errors_off(after - before, stream.mean_covering_gap) < 4


def test_waits_far_past_where_the_chances_underflow():
    assert RenewalProcess(1e100).mean_left(1e250) == 1e-100
    assert RenewalProcess(1, "erlang", 5).mean_left(1e12) == pytest.approx(1 / 5)
    assert RenewalProcess(1, "bursty").mean_left(1e6) == pytest.approx(4)
    assert RenewalProcess(1e100, "bursty").covering_gap_pdf(1e250) == 0


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: RenewalProcess(0), "above 0"),
        (lambda: RenewalProcess(1, "normal"), "one of 'exponential'"),
        (lambda: RenewalProcess(1, "uniform", 3), "Only Erlang"),
        (lambda: RenewalProcess(1, "erlang", 10**6), "limit"),
        (lambda: RenewalProcess(1, "uniform").mean_left(2), "twice its mean"),
        (lambda: RenewalProcess(1).simulate(1e9), "limit"),
    ],
)
def test_bad_input_is_named(attempt, words):
    with pytest.raises(mq.ModelError, match=words):
        attempt()
