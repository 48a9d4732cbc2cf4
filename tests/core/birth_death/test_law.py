"""The stationary law, the series and the law at time t, each against a second route."""

import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

import mq_core as mq


def erlang_empty(load, servers):
    tail = mp.power(load, servers) / mp.factorial(servers) / (1 - mp.mpf(load) / servers)
    return 1 / (mp.exp(load) * mp.gammainc(servers, load, regularized=True) + tail)


def two_humps():
    """Halving for 20 states, level up to a million, then doubling for 25 and halving for ever."""
    low = mp.mpf(2) ** -20
    return 1 / (2 - low + low * (10**6 - 20) + low * (2**26 - 2) + low * 2**25)


EMPTY = [
    ("0.999", "1", None, lambda: 1 - mp.mpf(0.999), 1e-13),
    ("0.999999999999", "1", None, lambda: 1 - mp.mpf(0.999999999999), 1e-13),
    ("1e-100", "3e-100", None, lambda: mp.mpf(2) / 3, 1e-14),
    ("1", "1", 10**12, lambda: 1 / mp.mpf(10**12 + 1), 1e-13),
    ("1.000000000001", "1", 10, lambda: 1 / sum(mp.mpf(1.000000000001) ** n for n in range(11)), 1e-14),
    ("0.99999*(n + 3)", "n", None, lambda: (1 - mp.mpf(0.99999)) ** 3, 1e-10),
    ("1", "1 + 3/n", None, lambda: mp.mpf(2) / 3, 1e-12),
    ("1", "1 + 1.5/n", None, lambda: mp.mpf(1) / 3, 1e-11),
    ("1", "1 + 1.05/n", None, lambda: 1 - 1 / mp.mpf(1.05), 1e-9),
    ("(n + 1)^2", "(n + 1)^2", None, lambda: 1 / mp.zeta(2), 1e-12),
    ("(n + 1)^1.1", "(n + 1)^1.1", None, lambda: 1 / mp.zeta(1.1), 1e-10),
    ("(n + 1e4)^2", "(n + 1e4)^2", None, lambda: 1 / (mp.zeta(2, 10**4) * 10**8), 1e-8),
    ("1", lambda n: 1 + 3 / n, None, lambda: mp.mpf(2) / 3, 1e-12),
    ("2 + (-1)^n", "(2 - (-1)^n)*(1 + 3/n)", None, lambda: mp.mpf(2) / 3, 1e-11),
    ("2^n", "2^n", None, lambda: mp.mpf(1) / 2, 1e-14),
    (lambda n: 2**n, lambda n: 2**n, None, lambda: mp.mpf(1) / 2, 1e-14),
    ("1400*2^n", "n*2^n", None, lambda: mp.exp(-700), 1e-12),
    ("400*n!", "n*n!", None, lambda: 1 / mp.besseli(0, 40), 1e-12),
    (
        lambda n: 1 / math.factorial(n),
        1,
        None,
        lambda: 1 / mp.nsum(lambda n: 1 / mp.barnesg(n + 1), [0, 30]),
        1e-14,
    ),
    ("699.99", "min(n, 700)", None, lambda: erlang_empty(699.99, 700), 1e-11),
    ("1", "1 + (n > 1e8)", None, lambda: 1 / mp.mpf(10**8 + 2), 1e-13),
    ("1", "1 + (n/7 > 1e8)", None, lambda: 1 / mp.mpf(7 * 10**8 + 2), 1e-13),
    (1, lambda n: 1 if n <= 10**8 else 2, None, lambda: 1 / mp.mpf(10**8 + 2), 1e-12),
    ("n < 1e9", "1", None, lambda: 1 / mp.mpf(10**9 + 1), 1e-13),
    ("1", "2^((n <= 20) - (1e6 < n <= 1e6 + 25) + (n > 1e6 + 25))", None, two_humps, 1e-13),
    ("1 + 2*(n % 2)", "1.75", None, lambda: (1 - 3 / mp.mpf(1.75) ** 2) / (1 + 1 / mp.mpf(1.75)), 1e-13),
]


@pytest.mark.parametrize(("birth", "death", "capacity", "exact", "tolerance"), EMPTY)
def test_the_normalising_sum(birth, death, capacity, exact, tolerance):
    with mp.workdps(40):
        expected = float(exact())
    ladder = mq.BirthDeath(birth, death, capacity)
    assert ladder.stationary(0)[0] == pytest.approx(expected, rel=tolerance, abs=0)


def test_a_power_tail_is_normalised_however_many_states_are_listed():
    for max_state in (511, 512, 3000, 100_000):
        n = np.arange(max_state + 1.0)
        law = mq.BirthDeath("1", "1 + 3/n").stationary(max_state)
        np.testing.assert_allclose(law, 4 / ((n + 1) * (n + 2) * (n + 3)), rtol=1e-11)


@pytest.mark.parametrize("mean", [1000, 10**6])
def test_a_far_mode_keeps_its_digits(mean):
    law = mq.BirthDeath(mean, "n").stationary(mean)
    with mp.workdps(40):
        for n in (mean, mean - 20 * math.isqrt(mean)):
            exact = mp.exp(n * mp.log(mean) - mean - mp.loggamma(n + 1))
            assert law[n] == pytest.approx(float(exact), rel=1e-12, abs=0)


def test_states_far_below_the_mass_get_zero():
    for ladder in (mq.BirthDeath("1e15", "n"), mq.BirthDeath("1e100", "n"), mq.BirthDeath(2, 1, 10**9)):
        assert not ladder.stationary(5).any()


def test_a_tiny_tail_is_right():
    assert mq.BirthDeath(1, 2).stationary(1000)[-1] == pytest.approx(2.0**-1001, rel=1e-12, abs=0)
    assert mq.BirthDeath(2, 1, capacity=2000).stationary(2001)[-2:] == pytest.approx([0.5, 0])


def test_machine_repair_ends_where_births_stop():
    shop = mq.BirthDeath("(m - n)*λ", "n*mu", parameters={"m": 6, "lambda": 0.5, "μ": 2})
    binomial = [math.comb(6, n) * 0.2**n * 0.8 ** (6 - n) for n in range(9)]
    assert shop.last_state == 6
    np.testing.assert_allclose(shop.stationary(8), binomial, rtol=1e-14)


@given(st.lists(st.tuples(st.floats(1e-3, 1e3), st.floats(1e-3, 1e3)), min_size=1, max_size=12))
def test_a_finite_ladder_agrees_with_its_generator(rungs):
    ups, downs = np.transpose(rungs)
    ladder = mq.BirthDeath(lambda n: ups[n], lambda n: downs[n - 1], capacity=len(ups))
    rates = np.diag(ups, 1) + np.diag(downs, -1)
    chain = mq.CTMC(rates - np.diag(rates.sum(axis=1)))
    np.testing.assert_allclose(ladder.stationary(len(ups)), chain.stationary(), rtol=1e-12)
    climbs = [chain.mean_hitting_times([n + 1])[0] for n in range(len(ups))]
    np.testing.assert_allclose(ladder.partial_sums(99).passage[:-1], climbs, rtol=1e-11)


def test_a_reducible_ladder_has_a_law_if_one_class_holds_it():
    assert mq.BirthDeath("1", "2*(n > 2)").stationary(3) == pytest.approx([0, 0, 0.5, 0.25])
    assert mq.BirthDeath("n", "2*n").stationary(1) == pytest.approx([1, 0])
    assert mq.BirthDeath("1", "0", capacity=2).stationary(2) == pytest.approx([0, 0, 1])
    assert mq.BirthDeath("1", "1", capacity=0).stationary(1) == pytest.approx([1, 0])


@pytest.mark.parametrize(
    ("birth", "death", "words"),
    [
        ("1", "1", "null recurrent"),
        ("2", "1", "transient"),
        ("1", "0", "reducible"),
        ("1.5*2^n", "2^n", "explodes.*summable"),
        ("n != 2", "2*(n != 5)", "States 0 and 5.*many"),
        ("0", "0", "many"),
        ("log(n + 2)", "1e6", "undecided"),
    ],
)
def test_no_equilibrium_says_why(birth, death, words):
    with pytest.raises(mq.NoEquilibrium, match=words):
        mq.BirthDeath(birth, death).stationary(5)


def test_a_sum_that_converges_too_slowly_is_refused():
    with pytest.raises(mq.TooLarge, match="not settled"):
        mq.BirthDeath("1", "1 + 1/n + 2/(n*log(n + 1))").stationary(0)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("-1", "1"), "birth rate is -1 at n = 0"),
        (("5.5 - n", "1"), r"birth rate is -0.5 at n = 6.*max\(0"),
        (("1", "7654321.5 - n"), "death rate is -0.5 at n = 7654322"),
        (("1/n", "1"), "birth rate is infinite at n = 0"),
        (("1", "sqrt(3 - n)"), "death rate is undefined at n = 4"),
        (("9^9^9^9", "1"), "birth rate is infinite"),
        ((math.nan, 1), "finite"),
        ((True, 1), "number"),
        ((None, 1), "formula in n, a number or a function"),
        ((lambda n: [1, 2][n], 1), "fails at n = 2: IndexError"),
        ((lambda n: "2", 1), "not a real number"),
        ((1, lambda n: 1 / (n - 3) ** 2), "death rate is infinite at n = 3"),
        ((1, 1, -1), "capacity"),
        ((1, 1, 2.5), "capacity"),
        ((mq.Formula("x*y", ("x", "y")), 1), "a formula in n, not in x and y"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(mq.ModelError, match=words):
        mq.BirthDeath(*arguments)


def test_limits_come_before_the_work():
    ladder = mq.BirthDeath(1, 2)
    for job in (ladder.stationary, ladder.partial_sums, ladder.rates, lambda n: ladder.transient([1], n)):
        with pytest.raises(mq.TooLarge):
            job(10**9)


def test_partial_sums():
    n = np.arange(40)
    sums = mq.BirthDeath("1.5*2^n", "2^n").partial_sums(39)
    np.testing.assert_allclose(sums.balance, 4 * (1 - 0.75 ** (n + 1)))
    np.testing.assert_allclose(sums.recurrence, 3 * (1 - (2 / 3) ** (n + 1)))
    np.testing.assert_allclose(sums.holding, 1 / 1.5 + 0.4 * (1 - 0.5**n))
    np.testing.assert_allclose(mq.BirthDeath(1, 1).partial_sums(39).passage, (n + 1) * (n + 2) / 2)
    assert not np.isnan(mq.BirthDeath("n % 2", "n > 3").partial_sums(9)).any()


@pytest.mark.parametrize(
    ("birth", "death", "exact"),
    [
        ("(n + 1)^2", "0", math.pi**2 / 6),
        ("(n + 1)^1.01", "0", special.zeta(1.01)),
        ("1.5*2^n", "2^n", 4),
        ("2*(n + 1)^2", "(n + 1)^2", math.pi**2 / 6),
        ("(n + 1)^3", "n^3", math.pi**2 / 6),
        ("n + 1", "0", math.inf),
    ],
)
def test_the_mean_explosion_time(birth, death, exact):
    assert mq.BirthDeath(birth, death).mean_explosion_time() == pytest.approx(exact, rel=1e-4)


def test_the_law_at_time_t():
    times, n = np.array([[3.0], [0.5], [200]]), np.arange(6)
    # Infinitely many servers, the Yule process, and the fair walk.
    mean = 40 * -np.expm1(-times)
    poisson = np.exp(-mean) * mean**n / special.factorial(n)
    yule = np.exp(-times) * (-np.expm1(-times)) ** n
    walk = special.ive(n, 2 * times) + special.ive(n + 1, 2 * times)
    for birth, death, exact in (("40", "n", poisson), ("n + 1", "0", yule), ("1", "1", walk)):
        law = mq.BirthDeath(birth, death).transient(times.ravel(), 5)
        np.testing.assert_allclose(law, exact, rtol=0, atol=1e-12)


def test_a_fast_chain_that_always_returns_settles():
    ladder = mq.BirthDeath("2^n", "2^n")
    np.testing.assert_allclose(ladder.transient([50], 2), [[1 / 2, 1 / 4, 1 / 8]], atol=1e-12)
    with pytest.raises(mq.TooLarge, match="earlier time"):
        mq.BirthDeath(1, 1).transient([1e9], 5000)


def test_an_explosion_takes_the_mass_away():
    law = mq.BirthDeath("1.5*2^n", "2^n").transient(np.linspace(0, 60, 301), 30)
    # The area under the chance of not having exploded is the mean explosion time.
    assert np.trapezoid(law.sum(axis=1), dx=0.2) == pytest.approx(4, rel=2e-3)
