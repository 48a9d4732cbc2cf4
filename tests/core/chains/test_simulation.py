"""Each simulator against theory, within four standard errors or twice a 95% interval."""

import math

import numpy as np
import pytest
from scipy import sparse

import mq_core as mq

LOOP = mq.CTMC([[-1, 1, 0], [0, -1, 1], [1, 2, -3]])
RUIN = mq.CTMC([[0, 0, 0, 0], [1, -3, 2, 0], [0, 1, -3, 2], [0, 0, 0, 0]])
STAR = mq.CTMC([[-6, 3, 2, 1], [4, -4, 0, 0], [3, 0, -3, 0], [2, 0, 0, -2]])


def near(estimate, exact):
    return abs(estimate.value - exact) <= estimate.high - estimate.low


def walk(size, down):
    rates = sparse.diags_array([np.ones(size - 1), down], offsets=[1, -1])
    return mq.CTMC(rates - sparse.diags_array(rates.sum(axis=1)))


def test_time_shares_and_stays():
    path = LOOP.simulate(30_000, seed=1)
    for state, (share, rate) in enumerate([(0.2, 1), (0.6, 1), (0.2, 3)]):
        stays = path.holding_times[path.states == state]
        assert near(path.share(state), share)
        assert abs(rate * stays.mean() - 1) < 4 / math.sqrt(len(stays))


def test_a_longer_run_begins_like_a_shorter_one():
    short, long = LOOP.simulate(300, 2, seed=5), LOOP.simulate(9000, 2, seed=5)
    for other in (long, mq.chains.long_run(LOOP, 1000, 2, seed=5).path):
        assert np.array_equal(other.until(300).times, short.times)
        assert np.array_equal(other.until(300).states, short.states)


def test_a_change_of_exit_rate_keeps_the_jumps():
    runs = [mq.chains.long_run(LOOP.scaled(factor, [(2, 0), (2, 1)]), 200, seed=2) for factor in (1, 4)]
    assert np.array_equal(runs[0].visits, runs[1].visits)


def test_paths_without_jumps():
    assert LOOP.simulate(0, start=2).occupancy().tolist() == [0, 0, 1]
    assert mq.CTMC([[0]]).simulate(1e300).states.tolist() == [0]


def test_a_run_is_judged_by_the_jumps_expected():
    assert RUIN.simulate(1e300, start=1, seed=1).states[-1] in (0, 3)
    rarely_fast = mq.CTMC([[-1.001, 1, 0.001], [1, -1, 0], [1e12, 0, -1e12]])
    assert 800 < len(rarely_fast.simulate(1000, seed=1).times) < 1200
    assert 1500 < len(walk(50_000, np.arange(1.0, 50_000)).simulate(1000, seed=1).times) < 2500


@pytest.mark.parametrize(
    ("chain", "horizon", "message"),
    [
        (LOOP, 1e15, r"1.4e\+15"),
        (mq.CTMC([[-1, 1, 0], [1, -1 - 1e-9, 1e-9], [0, 0, 0]]), 1e300, "2,000,000,00"),
        (walk(1000, np.ones(999)), 1e9, "slowest rate"),
        # Too large to forecast: a little past the limit, absorbed only far too late, and too large to solve quickly.
        (walk(1000, np.r_[np.full(998, 2), 1e-3]), 1.3e7, r"has made \d{3},\d{3} jumps"),
        (walk(1000, np.r_[np.full(998, 2), 0]), 1e9, r"has made \d{3},\d{3} jumps"),
        (walk(30_000, np.r_[np.full(29_998, 2), 1e-3]), 1e9, r"has made \d{3},\d{3} jumps"),
    ],
)
def test_too_many_jumps(chain, horizon, message):
    with pytest.raises(mq.TooLarge, match=message):
        chain.simulate(horizon, seed=1)


@pytest.mark.parametrize("way_back", [0, 1e-15])
def test_a_large_chain_that_starts_fast_and_then_rests_is_not_refused(way_back):
    path = walk(1500, np.r_[np.ones(1498), way_back]).simulate(1e12, seed=1)
    assert len(path.times) > 1e6 and path.states[-1] == 1499


@pytest.mark.parametrize(("horizon", "start"), [(-1, 0), (math.inf, 0), (1, 3), (1, "x")])
def test_simulate_checks_its_input(horizon, start):
    with pytest.raises(mq.ModelError):
        LOOP.simulate(horizon, start)


def test_a_long_run_gives_visits_averages_and_cycles():
    run = mq.chains.long_run(LOOP, 30_000, seed=3)
    assert run.visit_law == pytest.approx(np.array([1, 3, 3]) / 7)
    assert near(run.visit_share(0), 1 / 7)
    assert near(run.cycles(0).mean_length(), 5) and near(run.cycles(0).mean_time_in(1), 3)
    assert run.running_average([0, 1, 0], [run.path.horizon])[0] == pytest.approx(run.path.occupancy()[1])


def test_an_absorbed_long_run_reports_its_own_class():
    run = mq.chains.long_run(RUIN, 500, start=1, seed=1)
    assert run.time_law[run.path.states[-1]] == 1 and run.visit_shares().max() > 0.9
    assert run.cycles(int(run.path.states[-1])).mean_length() is None


@pytest.mark.parametrize(("start", "law"), [(0, [1, 0, 0]), ([0.3, 0, 0.7], [0.3, 0, 0.7])])
def test_an_ensemble_follows_the_transient_law(start, law):
    times = [0, 0.3, 2]
    runs, exact = mq.chains.ensemble(LOOP, 20_000, 2, start, seed=1), LOOP.transient(law, times)
    assert (np.abs(runs.frequencies(times) - exact) <= 4 * np.sqrt(exact * (1 - exact) / 20_000)).all()


@pytest.mark.parametrize("start", [[0.5, 0.5], [0.5, 0.4, 0], [[1], [0, 0]], None])
def test_an_ensemble_checks_its_start(start):
    with pytest.raises(mq.ModelError, match=r"initial law|starting state"):
        mq.chains.ensemble(LOOP, 10, 1, start)


def test_an_ensemble_gives_absorption_chances_and_hitting_times():
    assert near(mq.chains.ensemble(RUIN, 10_000, start=1, seed=1).chance(3), 4 / 7)
    assert near(mq.chains.ensemble(LOOP, 10_000, start=1, seed=1, stop_at=0).mean_stopping_time(), 4)


def test_an_ensemble_that_runs_out_of_jumps_says_how_far_it_got():
    runs = mq.chains.ensemble(LOOP, 50, 1000, seed=1, max_jumps=10)
    assert runs.horizon < 1000 and runs.mean_stopping_time() is None
    with pytest.raises(mq.ModelError, match="known from time 0"):
        runs.frequencies([1000])


def test_the_winner_of_a_race_is_independent_of_its_length():
    races = mq.chains.races(STAR, 0, 20_000, seed=1)
    assert near(races.mean_stay(), 1 / 6) and near(races.mean_stay(3), 1 / 6)
    assert all(near(half.chance(1), 1 / 2) for half in races.halves())


def test_regular_clocks_favour_the_fastest():
    # Uniform times on (1/4, 3/4) and (1/2, 3/2): the slower wins on a triangle of area 1/32 out of 1/2.
    chain = mq.CTMC([[-3, 2, 1], [0, 0, 0], [0, 0, 0]])
    assert near(mq.chains.races(chain, 0, 20_000, seed=1, clocks="regular").chance(2), 1 / 16)
    with pytest.raises(mq.ModelError, match="exponential"):
        mq.chains.races(chain, 0, 1, clocks="sand")


@pytest.mark.parametrize(("clocks", "markov"), [("exponential", True), ("regular", False)])
def test_running_clocks_are_markov_only_if_exponential(clocks, markov):
    path, rings = mq.chains.clock_path(STAR, 20_000, seed=1, clocks=clocks)
    assert np.array_equal(rings.argmin(axis=1)[:-1], path.states[1:])
    assert np.allclose(rings.min(axis=1), path.holding_times)
    counts = mq.chains.next_state_counts(path, 0)[1:]
    assert all(near(mq.estimates.proportion(row[1], row.sum()), 1 / 2) for row in counts) == markov
