import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import mq_core as mq
from mq_core.poisson import FixedScatter, PoissonBinomial


@pytest.mark.parametrize("largest", [1, 0.3, 0.051, 0.05, 1e-3, 1e-9, 1e-40])
def test_law_and_distance_against_many_digits(largest):
    chances = largest * np.linspace(0.1, 1, 70)
    total = PoissonBinomial(chances)
    with mpmath.workdps(120):
        law = [mpmath.mpf(1)]
        for chance in map(mpmath.mpf, chances):
            law = [a * (1 - chance) + b * chance for a, b in zip([*law, 0], [0, *law], strict=True)]
        mean = mpmath.fsum(chances)
        distance = sum(
            max(p - mpmath.exp(-mean) * mean**k / mpmath.factorial(k), 0) for k, p in enumerate(law)
        )
    np.testing.assert_allclose(total.law(70), np.array(law, dtype=float), rtol=1e-13, atol=1e-300)
    assert total.distance() == pytest.approx(float(distance), rel=1e-12, abs=0)


def test_the_most_coins_give_the_binomial_law():
    counts = np.arange(1500, 2600)
    total = PoissonBinomial.with_mean(2000, 100_000)
    binomial = stats.binom.pmf(counts, 100_000, 0.02)
    np.testing.assert_allclose(total.law(2599)[counts], binomial, rtol=1e-10)
    assert total.distance() == pytest.approx(
        np.abs(binomial - total.limit.count_pmf(counts)).sum() / 2, rel=1e-9
    )


@given(st.lists(st.floats(0, 1), max_size=80))
def test_le_cams_bound_and_the_moments(chances):
    total, counts = PoissonBinomial(chances), np.arange(len(chances) + 1)
    law = total.law(len(chances))
    assert 0 <= total.distance() <= total.le_cam_bound * (1 + 1e-12) + 1e-300
    assert (law.sum(), law @ counts) == pytest.approx((1, total.mean))
    assert law @ (counts - total.mean) ** 2 == pytest.approx(total.variance)


@given(st.floats(1, 5), st.integers(6, 200), st.booleans(), st.floats(0, 1))
def test_coins_share_the_mean(mean, coins, uneven, large):
    total = PoissonBinomial.with_mean(mean, coins, uneven=uneven, large=large)
    assert len(total.chances) == coins and total.mean == pytest.approx(mean)
    assert not large or total.chances[0] == large


def test_flips_follow_the_chances():
    shares = PoissonBinomial([0, 0.3, 1]).simulate(1, runs=10_000).mean(axis=0)
    assert shares == pytest.approx([0, 0.3, 1], abs=4 * math.sqrt(0.21 / 10_000))


def test_a_fixed_scatter_against_points_placed_one_by_one():
    scatter, runs = FixedScatter(1.1, 50), 20_000
    assert scatter.points == 55 and FixedScatter(1.11, 50).points == 56
    points = np.random.default_rng(0).uniform(0, 50, (runs, 55))
    simulated = scatter.simulate(30, 1, runs=runs)
    for first, second in (((0, 10), (10, 30)), ((0, 20), (5, 25))):
        placed = [((points > start) & (points <= end)).sum(axis=1) for start, end in (first, second)]
        for counts in (placed, [simulated.counts(*first), simulated.counts(*second)]):
            exact = scatter.count(first[1]).variance
            assert np.var(counts[0]) == pytest.approx(exact, rel=4 * math.sqrt(2 / runs))
            assert np.corrcoef(counts)[0, 1] == pytest.approx(
                scatter.count_correlation(first, second), abs=4 / runs**0.5
            )
    assert set(scatter.simulate(50, 1, runs=50).counts()) == {55}


@pytest.mark.parametrize(
    ("attempt", "error", "words"),
    [
        (lambda: PoissonBinomial([0.5, 1.2]), mq.ModelError, "1.2 at entry 1"),
        (lambda: PoissonBinomial([-0.1]), mq.ModelError, "entry 0"),
        (lambda: PoissonBinomial.with_mean(6, 5), mq.ModelError, "chance of 1.2"),
        (lambda: PoissonBinomial.with_mean(1, 10**9), mq.TooLarge, "coins"),
        (lambda: FixedScatter(1, 5).simulate(6), mq.ModelError, "past the end"),
        (lambda: FixedScatter(1e6, 5), mq.TooLarge, "points"),
    ],
)
def test_bad_input_is_named(attempt, error, words):
    with pytest.raises(error, match=words):
        attempt()
