"""Paths against theory, within four standard errors at fixed seeds."""

import math
import pickle

import numpy as np
import pytest

import mq_core as mq


def close(estimate, exact):
    return abs(estimate.value - exact) < estimate.high - estimate.low


@pytest.mark.parametrize(
    ("birth", "death"), [("0.7", "1"), ("3", "n"), ("0.4*(6 - n)", "1"), ("2^n", "2*2^n")]
)
def test_time_shares_and_flows(birth, death):
    ladder = mq.BirthDeath(birth, death)
    path, law = ladder.simulate(20_000, seed=1), ladder.stationary(3)
    assert set(np.diff(path.states)) == {-1, 1} and not path.exploded and path.horizon == 20_000
    for state in range(3):
        assert close(path.share(state), law[state])
        assert close(path.crossing_rate(state), law[state] * ladder.rates(3)[0][state])


def test_a_high_start_decays_as_it_should():
    end = mq.BirthDeath(0, "n").simulate(1, start=100_000, seed=1).states[-1]
    assert abs(end - 100_000 / math.e) < 4 * math.sqrt(100_000 / math.e * (1 - 1 / math.e))


def test_a_longer_run_begins_like_a_shorter_one():
    short, long = (mq.BirthDeath(1, 1).simulate(horizon, seed=3) for horizon in (500, 5000))
    np.testing.assert_array_equal(short.times, long.until(500).times)
    np.testing.assert_array_equal(short.states, long.until(500).states)


@pytest.mark.parametrize(
    ("birth", "death", "mean"),
    [("(n + 1)^2", "0", math.pi**2 / 6), ("1.5*2^n", "2^n", 4), (lambda n: 2**n, 0, 2)],
)
def test_an_explosion_ends_the_path(birth, death, mean):
    ladder = mq.BirthDeath(birth, death)
    paths = [ladder.simulate(1000, seed=seed) for seed in range(60)]
    assert all(path.exploded and path.horizon == path.times[-1] <= path.explosion_time for path in paths)
    assert close(mq.estimates.independent_mean([path.explosion_time for path in paths]), mean)


def test_an_explosion_after_the_horizon_is_not_reported():
    ladder = mq.BirthDeath("(n + 1)^2", "0")
    moment = ladder.simulate(100, seed=1).explosion_time
    path = ladder.simulate(moment - 2e-5, seed=1)
    assert not path.exploded and path.horizon == moment - 2e-5 and path.states[-1] > 20_000


def test_a_slow_explosion_ends_too():
    path = mq.BirthDeath("(n + 1)^1.05", "0").simulate(100, seed=1)
    assert path.exploded and path.explosion_time > path.horizon + 10


def test_fast_growth_is_not_called_an_explosion():
    yule = mq.BirthDeath("n + 1", "0")
    path = yule.simulate(100, seed=1, max_events=500)
    assert not path.exploded and path.states[-1] == 500 and path.horizon == path.times[-1]
    np.testing.assert_array_equal(path.first_passages(), path.times)
    with pytest.raises(mq.TooLarge, match="max_events"):
        mq.BirthDeath(1, 2).simulate(1e12, seed=1)


def test_paths_that_stop_moving():
    assert mq.BirthDeath(1, 0, capacity=3).simulate(100, seed=1).states.tolist() == [0, 1, 2, 3]
    assert mq.BirthDeath(0, 1).simulate(100, start=2, seed=1).states.tolist() == [2, 1, 0]
    assert mq.BirthDeath(1, 1, capacity=0).simulate(5).occupancy().tolist() == [1]
    assert mq.BirthDeath(1, 1, capacity=2).simulate(0, start=1).occupancy().tolist() == [0, 1, 0]


def test_a_bad_rate_that_the_survey_missed_is_reported_when_reached():
    with pytest.raises(mq.ModelError, match="birth rate is -1 at n = 900"):
        mq.BirthDeath(lambda n: -1 if n == 900 else 1, 0).simulate(2000, seed=1)


def test_bad_arguments():
    ladder = mq.BirthDeath("3 - n", 1)
    for arguments in ({"horizon": -1}, {"horizon": math.inf}, {"horizon": 1, "start": 4}):
        with pytest.raises(mq.ModelError):
            ladder.simulate(**arguments)


def test_a_model_is_immutable_and_can_be_pickled():
    ladder = mq.BirthDeath("1", "2")
    with pytest.raises(AttributeError):
        ladder.capacity = 3
    assert pickle.loads(pickle.dumps(ladder)).stationary(0) == pytest.approx([0.5])
