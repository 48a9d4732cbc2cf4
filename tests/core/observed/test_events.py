import numpy as np
import pytest
from scipy import stats

import mq_core as mq
from mq_core.observed import EventLog, sample_events


def test_the_rate_has_the_exact_chi_square_interval():
    rate = EventLog([40, *range(0, 40, 2)]).rate
    assert rate.value == 0.5
    assert [rate.low, rate.high] == pytest.approx(stats.chi2.ppf([0.025, 0.975], 40) / 80)


def test_the_statistics_agree_with_scipy():
    log = sample_events("poisson", 302, seed=1)
    places = log.times[1:-1] / log.span
    counts = np.histogram(places, 30, (0, 1))[0]
    assert log.verdict.p_uniformity == pytest.approx(stats.kstest(places, "uniform").pvalue, abs=0.01)
    assert log.dispersion(30) == pytest.approx(stats.chisquare(counts).statistic / 29)
    assert log.counts(30)[1].tolist() == counts.tolist()
    assert np.abs(log.lead.seen).max() == pytest.approx(300 * stats.kstest(places, "uniform").statistic)


@pytest.mark.parametrize(("rate", "step"), [(1, 0), (30, 1 / 60), (0.2, 1), (10, 1)])
def test_false_alarms_are_one_in_twenty(rate, step):
    logs = [sample_events("poisson", 200, seed, rate=rate, step=step) for seed in range(600)]
    # Three standard errors are 0.027.
    assert np.mean([log.verdict.rejects for log in logs]) == pytest.approx(0.05, abs=0.027)
    assert np.mean([log.rate.covers(rate) for log in logs]) == pytest.approx(0.95, abs=0.027)


@pytest.mark.parametrize(("pattern", "found"), [("bursts", "bursty"), ("regular", "regular")])
@pytest.mark.parametrize("step", [0, 1])
def test_patterns_are_found_and_named(pattern, found, step):
    assert {sample_events(pattern, 300, seed, step=step).verdict.pattern for seed in range(20)} == {found}


def test_a_daily_cycle_and_a_trend_are_found():
    assert all(sample_events("cycle", 1000, seed).verdict.rejects for seed in range(20))
    assert EventLog(np.random.default_rng(0).random(300) ** 0.7).verdict.pattern == "drifting"


def test_the_bands_hold_95_percent():
    logs = [sample_events("poisson", 200, seed) for seed in range(100)]
    for curves in ([log.gap_quantiles for log in logs], [log.dispersion_by_window for log in logs]):
        assert 0.93 < np.mean([(c.low <= c.seen) & (c.seen <= c.high) for c in curves]) <= 1


def test_the_verdict_does_not_depend_on_unit_origin_or_order():
    log = sample_events("poisson", 300, seed=0, step=1)
    moved = EventLog(45_000 + log.times[::-1] / 1440)
    assert (log.resolution, moved.resolution) == pytest.approx((1, 1 / 1440))
    assert moved.verdict.p_value == pytest.approx(log.verdict.p_value, rel=0.02)


def test_batches_are_not_excused_as_rounding():
    times = np.repeat(sample_events("poisson", 100, seed=0).times, 2)
    assert EventLog(times).resolution == 0
    assert EventLog(times).verdict.pattern == EventLog(times.round(2)).verdict.pattern == "bursty"


def test_clockwork_is_regular():
    log = EventLog.from_gaps([10] * 50)
    assert (log.verdict.pattern, log.resolution, log.ties, log.span) == ("regular", 0, 0, 500)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: EventLog([]), "at least 12"),
        (lambda: EventLog([1] * 10 + [2] * 10), "too coarse"),
        (lambda: EventLog([np.nan] * 20), "finite"),
        (lambda: EventLog(1e300 * np.arange(20)), "unit"),
        (lambda: EventLog.from_gaps([-1] * 20), "negative"),
        (lambda: EventLog(range(20)).dispersion(1), "2 or more"),
        (lambda: EventLog(range(20)).windows(0), "above 0"),
        (lambda: sample_events("other", 20), "one of"),
        (lambda: sample_events("poisson", 10**9), "limit"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(mq.ModelError, match=cause):
        call()
