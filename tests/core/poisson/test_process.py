import math
from collections import Counter

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import mq_core as mq


def exact_pmf(count, mean):
    return mpmath.exp(count * mpmath.log(mean) - mean - mpmath.loggamma(count + 1))


def within_four_errors(samples, exact):
    return abs(np.mean(samples) - exact) <= 4 * np.std(samples) / math.sqrt(len(samples))


@pytest.mark.parametrize("mean", [1e-100, 0.3, 7, 40, 1e3, 4e4, 6e4, 1e6, 1e8])
def test_count_laws_keep_their_digits_in_the_tails(mean):
    process = mq.PoissonProcess(mean)
    with mpmath.workdps(50):
        for deviations in (-30, -5, 0, 1, 3.9, 4.1, 5, 30):
            count = max(int(mean + deviations * math.sqrt(mean)), 0)
            assert process.count_pmf(count) == pytest.approx(
                float(exact_pmf(count, mean)), rel=3e-13, abs=1e-300
            )
            if deviations > 0:
                tail = exact_pmf(count + 1, mean) * mpmath.hyp1f1(1, count + 2, mean, maxterms=10**6)
                assert process.count_tail(count) == pytest.approx(float(tail), rel=3e-12, abs=1e-300)
                assert process.count_cdf(count) == pytest.approx(float(1 - tail), rel=1e-12)


def test_the_published_fit_to_deaths_by_horse_kick():
    # Bortkiewicz (1898): 122 deaths in 200 corps-years.
    expected = 200 * mq.PoissonProcess(122 / 200).count_pmf(range(5))
    assert expected.round(1).tolist() == [108.7, 66.3, 20.2, 4.1, 0.6]


@given(st.floats(0, 500), st.floats(1e-9, 1 - 1e-9))
def test_the_quantile_is_the_least_count_that_reaches_the_level(mean, level):
    process = mq.PoissonProcess(mean)
    count = process.count_quantile(level)
    assert process.count_cdf(count - 1) < level <= process.count_cdf(count)


@given(st.floats(0.01, 20), st.integers(1, 30), st.integers(-100, 100))
def test_event_times_follow_the_gamma_law_in_any_unit(time, event, power):
    unit = 10.0**power
    process = mq.PoissonProcess(2 / unit)
    law = stats.gamma(event, scale=0.5)
    assert process.event_time_pdf(event, time * unit) * unit == pytest.approx(law.pdf(time), rel=1e-11, abs=0)
    assert process.event_time_cdf(event, time * unit) == pytest.approx(law.cdf(time), rel=1e-11, abs=0)
    assert process.gap_cdf(time * unit) == pytest.approx(process.count_tail(0, time * unit))


def test_the_edges_of_the_laws():
    idle, wild = mq.PoissonProcess(0), mq.PoissonProcess(np.float64(1e200))
    assert idle.count_pmf([-1, 0, 1]).tolist() == [0, 1, 0]
    assert idle.count_tail([-1, 0]).tolist() == [1, 0] and idle.count_cdf([-1, 0]).tolist() == [0, 1]
    assert idle.simulate(5).run().size == idle.scatter(5).run().size == idle.count_pmf([]).size == 0
    assert idle.mean_covering_gap(1) == idle.first_events(1)[0, 0] == math.inf
    assert wild.count_pmf(3, 1e200) == wild.gap_pdf(-1) == wild.gap_pdf(1e200) == wild.count_cdf(3) == 0
    assert wild.simulate(0).counts().tolist() == [0]
    assert mq.PoissonProcess(1e-200).gap_cdf(1) == 1e-200


@pytest.mark.parametrize("recipe", ["simulate", "scatter"])
def test_each_recipe_gives_independent_poisson_counts(recipe):
    process = mq.PoissonProcess(1.5)
    runs = getattr(process, recipe)(10, 3, runs=20_000)
    first, second, across = runs.counts(0, 4), runs.counts(6, 10), runs.counts(1, 7)
    for count in (2, 6, 11):
        assert within_four_errors(first == count, process.count_pmf(count, 4))
        assert within_four_errors(second == count, process.count_pmf(count, 4))
    assert within_four_errors((first - 6) * (second - 6), 0)
    assert within_four_errors(
        (first - 6) * (across - 9) / math.sqrt(54), process.count_correlation((0, 4), (1, 7))
    )
    assert within_four_errors(np.exp(-0.3 * first), process.count_transform(0.3, 4))


def test_a_run_survives_more_time_more_runs_and_a_new_rate():
    short = mq.PoissonProcess(2).simulate(30, 5, runs=3)
    long = mq.PoissonProcess(4).simulate(500, 5, runs=7)
    for index in range(3):
        events = short.run(index)
        np.testing.assert_allclose(2 * long.run(index)[: len(events)], events, rtol=1e-14)
        np.testing.assert_allclose(mq.PoissonProcess(2).first_events(20, 5, runs=3)[index], events[:20])


def test_a_restart_is_fresh_unless_it_looks_ahead():
    process = mq.PoissonProcess(1)
    runs = process.simulate(50, 2, runs=10_000)
    assert within_four_errors(runs.restarted(runs.times[:, 2]).counts(0, 1) == 0, math.exp(-1))
    peeked = runs.restarted(runs.last_before(1.5)).times[:, 0]
    assert within_four_errors(peeked, process.mean_covering_gap(1.5))
    for end in (1, 3):
        chance = integrate.quad(lambda t: process.covering_gap_pdf(1.5, t), 0, end, points=[1.5])[0]
        assert within_four_errors(peeked < end, chance)


def test_reading_runs():
    runs = mq.poisson.EventRuns(np.array([[1.0, 2, 7], [3, 6, 9]]), 5)
    assert runs.times.tolist() == [[1, 2], [3, math.inf]] and not runs.times.flags.writeable
    assert runs.counts(1, 3).tolist() == [1, 1] and runs.sums(np.square).tolist() == [5, 9]
    assert runs.path().at([0, 1, 4]).tolist() == [0, 1, 2] and runs.gaps().tolist() == [1]
    assert np.array(runs.around([0.5, 1, 4])).tolist() == [[0, 1, 2], [1, 2, math.inf]]


def test_random_colours_are_independent_and_merge_back():
    process, chances = mq.PoissonProcess(2), [0.33, 0.56, 0.11]
    runs = process.simulate(3, 4, runs=20_000)
    first, *others = runs.split(chances, 4)
    assert np.array_equal(first.merged(*others).times, runs.times)
    laws = process.split(chances)
    assert laws[0].merged(*laws[1:]).rate == pytest.approx(2)
    both = laws[0].count_pmf(1, 3) * laws[1].count_pmf(4, 3)
    assert within_four_errors((first.counts() == 1) & (others[0].counts() == 4), both)


@pytest.mark.parametrize(("hands", "mean"), [(2, 0.4), (2, 30), (3, 5), (5, 12), (5, 130)])
def test_dealing_against_enumeration_and_simulation(hands, mean):
    weights, pairs = [], []
    for total in range(260):
        for first in range(hands):
            dealt = Counter((first + event) % hands for event in range(total))
            weights.append(stats.poisson.pmf(total, mean))
            pairs.append((dealt[0], dealt[1]))
    (variance, covariance), _ = np.cov(np.transpose(pairs), aweights=weights, ddof=0)
    process = mq.PoissonProcess(mean)
    assert process.dealt_moments(hands, 1) == pytest.approx((variance, covariance / variance), rel=1e-10)
    one, other, *_ = (
        part.counts() - mean / hands for part in process.simulate(1, 1, runs=4000).deal(hands, 1)
    )
    assert within_four_errors(one**2, variance) and within_four_errors(one * other, covariance)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda p: mq.PoissonProcess(-1), "rate cannot be negative"),
        (lambda p: mq.PoissonProcess(math.nan), "finite"),
        (lambda p: p.count_pmf([1, 2.5]), "found 2.5"),
        (lambda p: p.count_pmf(1, -1), "duration"),
        (lambda p: p.count_quantile(1), "between 0 and 1"),
        (lambda p: p.event_time_pdf(0, 1), "1 or more"),
        (lambda p: p.split([0.5, 0.6]), "add up to 1.1"),
        (lambda p: p.split([]), "number of streams"),
        (lambda p: p.simulate(1).counts(0, 2), "past the end"),
        (lambda p: p.simulate(1).counts(1, 0), "start and then an end"),
        (lambda p: p.simulate(1).run(1), "no run 1"),
        (lambda p: p.simulate(1).merged(p.simulate(2)), "same horizon"),
        (lambda p: p.simulate(1).restarted([0, 1]), "one time"),
    ],
)
def test_bad_input_is_named(attempt, words):
    with pytest.raises(mq.ModelError, match=words):
        attempt(mq.PoissonProcess(1))


@pytest.mark.parametrize(("rate", "runs"), [(1e9, 1), (1e4, 10_000), (0, 10**7), (1e308, 1)])
def test_too_many_events_are_refused(rate, runs):
    for recipe in (mq.PoissonProcess(rate).simulate, mq.PoissonProcess(rate).scatter):
        with pytest.raises(mq.TooLarge):
            recipe(10, runs=runs)


def test_intervals_cover_a_variance_and_a_correlation():
    rng, covered = np.random.default_rng(1), []
    for _ in range(600):
        shared, one, other = rng.poisson(2, (3, 1000))
        variance = mq.poisson.sample_variance(shared + one)
        correlation = mq.poisson.sample_correlation(shared + one, shared + other)
        covered.append([variance.covers(4), correlation.covers(0.5)])
    assert np.mean(covered, axis=0) == pytest.approx([0.95, 0.95], abs=0.03)
    assert variance.value == pytest.approx(np.var(shared + one, ddof=1))
    assert correlation.value == pytest.approx(np.corrcoef(shared + one, shared + other)[0, 1])


def test_a_weight_counts_like_a_repeated_pair():
    one, other, repeats = [1, 2, 4, 9], [3, 1, 8, 2], [3, 1, 2, 0]
    expected = np.corrcoef(np.repeat(one, repeats), np.repeat(other, repeats))[0, 1]
    assert mq.poisson.sample_correlation(one, other, weights=repeats).value == pytest.approx(expected)
    assert not mq.poisson.sample_correlation(one, other, weights=[0, 1, 0, 0]).reliable
    with pytest.raises(mq.ModelError, match="one weight for each"):
        mq.poisson.sample_correlation(one, other, weights=[1, 1])


def test_only_the_serial_interval_allows_for_pairs_that_linger():
    samples = np.repeat(np.random.default_rng(1).normal(size=(200, 2, 200)), 10, axis=2)
    for serial, coverage in ((True, 0.96), (False, 0.46)):
        covered = [mq.poisson.sample_correlation(*pair, serial=serial).covers(0) for pair in samples]
        assert np.mean(covered) == pytest.approx(coverage, abs=0.08)


def test_statistics_of_awkward_samples():
    assert mq.poisson.sample_correlation([0.1] * 3, [1, 2, 4]) == mq.Estimate(0, -1, 1, reliable=False)
    assert mq.poisson.sample_correlation([1e-200, 2e-200, 4e-200], [1, 2, 4]).covers(1)
    means, errors = mq.poisson.running_mean([1, 3, 5])
    assert means.tolist() == [1, 2, 3] and errors == pytest.approx(2 / np.sqrt([1, 2, 3]))
    with pytest.raises(mq.ModelError, match="at least two"):
        mq.poisson.sample_variance([1])
