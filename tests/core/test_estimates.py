import numpy as np
import pytest
from scipy import signal, stats

import mq_core as mq
from mq_core import estimates


def test_a_symmetric_sample_gets_students_interval():
    sample = np.array([1.0, 2, 4, 6, 7])
    estimate = estimates.independent_mean(sample)
    assert (estimate.low, estimate.high) == pytest.approx(stats.t.interval(0.95, 4, 4, stats.sem(sample)))


@pytest.mark.parametrize("successes", [0, 3, 40])
def test_a_proportion_gets_wilsons_interval(successes):
    expected = stats.binomtest(successes, 40).proportion_ci(method="wilson")
    estimate = estimates.proportion(successes, 40)
    assert (estimate.low, estimate.high) == pytest.approx(tuple(expected))


def test_batch_means_cover_a_correlated_mean_where_the_naive_interval_fails():
    runs = signal.lfilter([1], [1, -0.97], np.random.default_rng(1).normal(size=(400, 4000)))
    # The standard error of a share near 0.95 from 400 runs is 0.011.
    assert 0.92 < np.mean([estimates.batch_mean(run).covers(0) for run in runs]) < 0.99
    assert np.mean([estimates.independent_mean(run).covers(0) for run in runs]) < 0.4


def test_intervals_cover_the_mean_of_a_queue():
    covered = [mq.Queue(0.8, 1).simulate(10_000, seed).mean_in_system().covers(4) for seed in range(300)]
    assert 0.91 < np.mean(covered) < 0.995


def test_a_trend_is_flagged_and_an_empty_sample_refused():
    assert not estimates.batch_mean(np.arange(1000)).reliable
    with pytest.raises(mq.ModelError, match="empty"):
        estimates.batch_mean([])


def test_a_path_worked_by_hand():
    path = mq.Path([0, 1, 4], [0, 2, 1], horizon=10, size=4)
    assert path.occupancy() == pytest.approx([0.1, 0.6, 0.3, 0])
    assert path.average().value == pytest.approx(1.2)
    assert path.average([5, 0, 1, 9]).value == pytest.approx(0.8)
    assert path.at([0, 1, 3.9, 4]).tolist() == [0, 2, 2, 1]
    assert path.reversed().at([0, 5.9, 6.1, 9.5]).tolist() == [1, 1, 2, 0]
    assert path.until(2).occupancy() == pytest.approx([0.5, 0, 0.5, 0])
