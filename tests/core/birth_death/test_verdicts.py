"""Verdicts against families whose answers are known analytically."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pytest

import mq_core as mq

POSITIVE, NULL, TRANSIENT, REDUCIBLE = "positive recurrent", "null recurrent", "transient", "reducible"

CLEAR = [
    # Constant and linear rates, at the threshold and a hair from it.
    ("1", "2", POSITIVE, False),
    ("1", "1", NULL, False),
    ("2", "1", TRANSIENT, False),
    ("1 - 1e-12", "1", POSITIVE, False),
    ("1 + 1e-12", "1", TRANSIENT, False),
    ("0.1*3", "0.3", NULL, False),
    ("1e100", "1e100*(1 + 3/n)", POSITIVE, False),
    ("1e-100", "1e-100", NULL, False),
    ("1e100", "1e-100*n", POSITIVE, False),
    ("1000", "n", POSITIVE, False),
    ("n + 1", "n", NULL, False),
    ("n + 0.5", "n", NULL, False),
    ("n + 1.01", "n", TRANSIENT, False),
    ("n + 2", "n", TRANSIENT, False),
    ("0.99*n + 5", "n", POSITIVE, False),
    ("1/(n + 1)", "1", POSITIVE, False),
    # Raabe's and Bertrand's ranges.
    ("1", "1 + 3/n", POSITIVE, False),
    ("1", "1 + 1.001/n", POSITIVE, False),
    ("1", "1 + 1/n", NULL, False),
    ("1", "1 + 0.999/n", NULL, False),
    ("1 + 1/(n + 1)", "1", NULL, False),
    ("1 + 1.1/(n + 1)", "1", TRANSIENT, False),
    ("1", "1 + 1/sqrt(n)", POSITIVE, False),
    ("1 + 1/sqrt(n + 1)", "1", TRANSIENT, False),
    ("1", "1 + 5/n^2", NULL, False),
    ("1", "1 + 1/n^1.5", NULL, False),
    ("1", "1 + 1/log(n + 1)", POSITIVE, False),
    ("1", "1 + 1/n + 2/(n*log(n + 1))", POSITIVE, False),
    ("1", "1 + 1/n + 0.5/(n*log(n + 1))", NULL, False),
    # Equal rates: the walk is fair, and its speed decides the rest.
    ("(n + 1)^2", "(n + 1)^2", POSITIVE, False),
    ("2^n", "2^n", POSITIVE, False),
    ("n!", "n!", POSITIVE, False),
    ("1/(n + 1)", "1/(n + 1)", NULL, False),
    # Explosion.
    ("1", "0", REDUCIBLE, False),
    ("n + 1", "0", REDUCIBLE, False),
    ("(n + 1)^0.99", "0", REDUCIBLE, False),
    ("(n + 1)^1.01", "0", REDUCIBLE, True),
    ("(n + 1)^2", "0", REDUCIBLE, True),
    ("1e-100*(n + 1)^2", "0", REDUCIBLE, True),
    ("(n + 2)*log(n + 2)^0.5", "0", REDUCIBLE, False),
    ("(n + 2)*log(n + 2)^2", "0", REDUCIBLE, True),
    ("min(2^n, 1e20)", "0", REDUCIBLE, False),
    ("2^sqrt(n)", "1", TRANSIENT, True),
    ("1", "(3*0.1 - 0.3)*n", REDUCIBLE, False),
    ("2^(2^n)", "0", REDUCIBLE, True),
    ("1.5*2^n", "2^n", TRANSIENT, True),
    ("1.01*3^n", "3^n", TRANSIENT, True),
    ("3*2^n", "2^n", TRANSIENT, True),
    ("0.99*2^n", "2^n", POSITIVE, False),
    ("(n + 1)!", "n!", TRANSIENT, True),
    ("n!", "(n + 1)!", POSITIVE, False),
    ("2^n", "n^n", POSITIVE, False),
    ("exp(n)", "n^10", TRANSIENT, True),
    ("2*(n + 1)^2", "n^2", TRANSIENT, True),
    ("(n + 1)^2", "n^2", TRANSIENT, False),
    ("(n + 1)^1.5", "n^1.5", TRANSIENT, False),
    ("(n + 1)^3", "n^3", TRANSIENT, True),
    ("n^2", "n", REDUCIBLE, True),
    ("2*n", "n", REDUCIBLE, False),
    ("exp(-n)", "1", POSITIVE, False),
    ("exp(-n^2)", "1", POSITIVE, False),
    ("1 + exp(-n^2)", "2 - 0.75^(2^n)", POSITIVE, False),
    ("min(exp(2^n), 5)", "1", TRANSIENT, False),
    ("5^n/n!", "1", POSITIVE, False),
    # A change of regime far out.
    ("1 + 2*(n > 1e6)", "2", TRANSIENT, False),
    ("1 + 2*(n > 1e30)", "2", TRANSIENT, False),
    ("3 - 2*(n > 1e9)", "2", POSITIVE, False),
    ("1", "1 + (n < 1e5)", NULL, False),
    ("1", "1 + 3/n*(n < 1e4)", NULL, False),
    ("99999", "min(n, 100000)", POSITIVE, False),
    ("100000", "min(n, 100000)", NULL, False),
    ("100001", "min(n, 100000)", TRANSIENT, False),
    ("1 + 1e-30*n", "2", TRANSIENT, False),
    ("1 + 1e-20*n", "1 + 3/n", TRANSIENT, False),
    ("1 + (n/1e9)^2", "2", TRANSIENT, True),
    ("log(n + 2)", "50", TRANSIENT, False),
    ("(n + 1)^0.01", "2", TRANSIENT, False),
    ("(n + 1)^2/(1 + n/1e12)", "0", REDUCIBLE, False),
    # Rates that vanish.
    ("5 - n", "1", POSITIVE, False),
    ("0.3 - 0.1*n", "1", POSITIVE, False),
    ("1 - 1e-6*n", "1", POSITIVE, False),
    ("n < 1e7", "0.5", POSITIVE, False),
    ("n != 12345678", "2", REDUCIBLE, False),
    ("1", "2*(n != 12345678)", REDUCIBLE, False),
    ("1", "abs(n^3 - 1e15)", REDUCIBLE, False),
    ("0.4", "abs(1e9/n - 1)", REDUCIBLE, False),
    ("(n - 5e6)^2", "1", REDUCIBLE, True),
    ("n^2*(n % 10)", "1", REDUCIBLE, False),
    ("0", "1", REDUCIBLE, False),
    # Waves and stairs: the geometric mean of the rates decides, not the arithmetic one.
    ("2 + sin(n)", "2", POSITIVE, False),
    ("2 + sin(n)", "1.9", POSITIVE, False),
    ("2 + sin(n)", "1.8", TRANSIENT, False),
    ("2 + sin(n)", "2 + sin(n)", NULL, False),
    ("2 + (-1)^n", "1.75", POSITIVE, False),
    ("2 + (-1)^n", "1.7", TRANSIENT, False),
    ("1 + 3*(n % 2)", "2", NULL, False),
    ("1 + 9*(n % 100 == 0)", "1.01", TRANSIENT, False),
    ("2 + (-1)^n", "(2 + (-1)^n)*(1 + 3/n)", POSITIVE, False),
    ("(n + 1)^2*(2 + sin(n))", "0", REDUCIBLE, True),
    ("(n + 1)*(2 + sin(n))", "0", REDUCIBLE, False),
    ("1 + n^2*(n % 2)", "0", REDUCIBLE, False),
    ("2^n*(2 + sin(n))", "2^n", TRANSIENT, True),
    ("3", "ceil(n/2)", POSITIVE, False),
    ("2 + sin(n/1000)", "4", POSITIVE, False),
    # Formulas whose digits cancel far out.
    ("(1 + 1/(n + 1))^(n + 1)", "2", TRANSIENT, False),
    ("sqrt(n + 1) - sqrt(n)", "0.1/sqrt(n)", TRANSIENT, False),
    ("2*(n + 1)*log(1 + 1/(n + 1))", "1", TRANSIENT, False),
    # Functions: on arrays, on floats only, on integers only.
    (lambda n: 1, lambda n: 1, NULL, False),
    (lambda n: n + 1, lambda n: 0, REDUCIBLE, False),
    (lambda n: n + 1, lambda n: n, NULL, False),
    (lambda n: (n + 1) ** 2, 0, REDUCIBLE, True),
    (lambda n: 1.5 * 2**n, lambda n: 2**n, TRANSIENT, True),
    (lambda n: 2**n, lambda n: 2**n, POSITIVE, False),
    (lambda n: math.factorial(n + 1), math.factorial, TRANSIENT, True),
    (lambda n: 1 / math.factorial(n), 1, POSITIVE, False),
    (lambda n: np.exp(-n), 1, POSITIVE, False),
    (lambda n: 1 if n < 10**6 else 3, 2, TRANSIENT, False),
    (2.5, lambda n: min(n, 3), POSITIVE, False),
    (1, lambda n: 1 + 3 / n, POSITIVE, False),
    (lambda n: [1, 3][n % 2], 2, POSITIVE, False),
    (lambda n: 2 + math.sin(n), 1.8, TRANSIENT, False),
    (lambda n: [3, 2, 1, 0][n], 1, POSITIVE, False),
]

TREACHEROUS = [
    ("1", "1 + 1/n + 1/(n*log(n + 1))", NULL, False),
    ("1", "1 + 1/n + 1.01/(n*log(n + 1))", POSITIVE, False),
    ("1", "1 + 1/n + 1/(n*log(n + 2)) + 1/(n*log(n + 2)*log(log(n + 2)))", NULL, False),
    ("1", "1 + (1 + 1e-6)/n", POSITIVE, False),
    ("1", "1 + 0.999/n + 1/n^1.1", NULL, False),
    ("1", "1 + 1.001/n - 0.5/n^1.1", POSITIVE, False),
    ("1", "1 + 0.99/n + 3/(n*log(n + 1))", NULL, False),
    ("1", "1 + 3/n*(n < 1e20)", NULL, False),
    ("(n + 2)*log(n + 2)", "0", REDUCIBLE, False),
    ("(n + 3)*log(n + 3)*log(log(n + 3))", "0", REDUCIBLE, False),
    ("(n + 3)*log(n + 3)*log(log(n + 3))^2", "0", REDUCIBLE, True),
    ("(n + 1)^(1 + 1e-9)", "0", REDUCIBLE, True),
    ("(n + 2)^0.999*log(n + 2)^3", "0", REDUCIBLE, False),
    ("(n + 2)^1.001/log(n + 2)^3", "0", REDUCIBLE, True),
    ("(n + 1)^0.001", "3", TRANSIENT, False),
    ("(n + 1)^0.0001", "3", TRANSIENT, False),
    ("log(n + 2)", "1000", TRANSIENT, False),
    ("log(n + 2)", "1e6", TRANSIENT, False),
    ("1e6", "log(n + 2)", POSITIVE, False),
    ("log(log(n + 3))", "10", TRANSIENT, False),
    ("1.001", "1 + 1/log(n + 1)", TRANSIENT, False),
    ("1.0001", "1 + 1/log(n + 1)", TRANSIENT, False),
    ("(n + 1)^0.001", "log(n + 1)", TRANSIENT, False),
    ("1.0000000000000002^n", "2", TRANSIENT, True),
    ("1 - tanh(n)", "exp(-3*n)", TRANSIENT, False),
    ("2 + sin(n/1e5)", "1.9", POSITIVE, False),
    ("2 + sin(n/1e5)", "1.8", TRANSIENT, False),
    ("2 + sin(log(n + 1))", "1.9", TRANSIENT, False),
    ("2 + sin(log(log(n + 3)))", "2.5", TRANSIENT, False),
    ("1 + 9*(n % 10000 == 5000)", "1.0001", TRANSIENT, False),
    ("1 + 9*(n % 400 == 7)", "1.001", TRANSIENT, False),
    ("1 + (n + 1)^2*(n % 10000 != 5000)", "0", REDUCIBLE, False),
    ("4^floor(log2(n + 1))", "4^floor(log2(n + 1))", POSITIVE, False),
    ("100^floor(log10(n + 1))", "100^floor(log10(n + 1))", POSITIVE, False),
    ("1 + floor(sqrt(n))^4", "1 + floor(sqrt(n))^4", POSITIVE, False),
    (lambda n: 4 ** int(math.log2(n + 1)), lambda n: 4 ** int(math.log2(n + 1)), POSITIVE, False),
    (lambda n: 100 ** int(math.log10(n + 1)), lambda n: 100 ** int(math.log10(n + 1)), POSITIVE, False),
    (1, lambda n: 2 if n < 1e9 else 1, NULL, False),
    (lambda n: 1 + n * 1e-14, 2, TRANSIENT, False),
    (lambda n: np.log(n + 2), 50, TRANSIENT, False),
    (lambda n: 2 + np.sin(n / 1e5), 1.8, TRANSIENT, False),
    (lambda n: 1 - np.tanh(n), lambda n: np.exp(-3 * n), TRANSIENT, False),
    (lambda n: np.sqrt(n * n + 1) - n, lambda n: 0.1 / n, TRANSIENT, False),
]


@pytest.mark.parametrize(("birth", "death", "kind", "explosive"), CLEAR)
def test_clear_cases_are_decided(birth, death, kind, explosive):
    verdict = mq.BirthDeath(birth, death).classify()
    assert (verdict.kind, verdict.explosive) == (kind, explosive)


@pytest.mark.parametrize(("birth", "death", "kind", "explosive"), TREACHEROUS)
def test_treacherous_cases_are_right_or_undecided(birth, death, kind, explosive):
    verdict = mq.BirthDeath(birth, death).classify()
    assert verdict.kind in (kind, "undecided") and verdict.explosive in (explosive, None)


@pytest.mark.parametrize(
    ("birth", "death", "finest"),
    [
        ("1", "1 + p/n", 9),
        ("1", "1 + p/(n + 30)", 9),
        ("n + p", "n", 9),
        ("(n + 1)^p", "(n + 1)^p", 9),
        ("(n + 1)^p", "0", 12),
        ("(n + 1)^(p + 1)", "n^(p + 1)", 7),
        ("1", "1 + p/n + 1/n^1.5", 6),
        ("1", "1 + p/n + 1/n^1.2", 4),
    ],
)
def test_a_power_just_above_one_is_not_taken_for_one(birth, death, finest):
    def outcome(power):
        verdict = mq.BirthDeath(birth, death, parameters={"p": power}).classify()
        return verdict.kind, verdict.explosive

    at_one, above = outcome(1), outcome(1.5)
    assert at_one != above and at_one[0] != "undecided" and at_one[1] is False
    for digits in range(1, finest + 1):
        kind, explosive = outcome(1 + 10.0**-digits)
        assert kind in (above[0], "undecided") and explosive in (above[1], None), digits


def test_the_family_of_gauss():
    """β = r(n + 1)^a (1 + c/(n + 1)) against δ = (n + 1)^a. At r = 1 the weights go like n^(c − a)."""
    halves = [Fraction(k, 2) for k in (-1, 0, 1, 2, 3, 4, 5)]
    for r, a, c in itertools.product((0.97, 1, 1.03), halves, halves):
        recurrent = r < 1 or (r == 1 and c <= 1)
        kind = (POSITIVE if r < 1 or a - c > 1 else NULL) if recurrent else TRANSIENT
        explosive = not recurrent and a > (2 if r == 1 else 1)
        parameters = {"r": r, "a": a, "c": c}
        verdict = mq.BirthDeath("r*(n + 1)^a*(1 + c/(n + 1))", "(n + 1)^a", parameters=parameters).classify()
        assert (verdict.kind, verdict.explosive) == (kind, explosive), parameters


def random_family(rng):
    """Rates built from b^m, m^a and log(m)^k, where m = n + 3, with the truth by comparing exponents."""
    options = {
        "b": "1 1 1 1 1.01 2 0.5",
        "a": "0 0 -1 0.5 0.9 1 1.1 2 2 2.1 3",
        "k": "0 0 0 1 -1 2 3",
        "r": "1 1 1 1 1 0.999 1.001 0.5 2",
        "c": "0 -0.5 0.5 0.9 1 1 1.1 2 30",
        "s": "0.5 0.9 1 1 1 1.5 2",
        "d": "0 0 0 0.5 1 2 -1",
    }
    parameters = {name: Fraction(rng.choice(values.split())) for name, values in options.items()}
    b, a, k, r, c, s, d = parameters.values()
    death = "b^n*(n + 3)^a*log(n + 3)^k"
    birth = f"{death}*r*(1 + c/(n + 3)^s + d/((n + 3)*log(n + 3)))"
    # A series' terms fall geometrically, then like exp(−m^(1 − s)), a power of m and a power of log m.
    threshold, drift = (0, 0, 1, 1), (r - 1, c * (s < 1), c * (s == 1), d)
    summable = (b / r - 1, -drift[1], a - drift[2], k - d) > threshold
    if drift <= threshold:
        return birth, death, parameters, POSITIVE if summable else NULL, False
    visits = (0, 0) if r > 1 else (s, 0) if drift[1] else (1, 0) if drift[2] > 1 else (1, 1)
    return birth, death, parameters, TRANSIENT, (b - 1, 0, a - visits[0], k - visits[1]) > threshold


def test_random_families_near_every_threshold():
    rng, decided = random.Random(1), 0
    for _ in range(150):
        birth, death, parameters, kind, explosive = random_family(rng)
        verdict = mq.BirthDeath(birth, death, parameters=parameters).classify()
        assert verdict.kind in (kind, "undecided") and verdict.explosive in (explosive, None), parameters
        decided += (verdict.kind, verdict.explosive) == (kind, explosive)
    assert decided > 140


@pytest.mark.parametrize(
    ("birth", "death", "expected"),
    [
        ("2", "1", (True, False, True)),
        ("1", "2", (True, True, True)),
        ("2 + sin(n)", "3 - 1/n", (True, True, True)),
        ("n + 1", "0", (False, False, True)),
        ("log(n + 2)", "0", (False, False, True)),
        ("2^n", "2^n", (False, True, False)),
        ("1.5*2^n", "2^n", (False, False, False)),
        ("(n + 1)^2", "n^2", (False, False, False)),
        ("min(n + 1, 1e9)^2", "0", (True, False, True)),
        ("5 - n", "1", (True, True, False)),
    ],
)
def test_the_three_sufficient_conditions(birth, death, expected):
    assert mq.BirthDeath(birth, death).safeguards() == mq.birth_death.Safeguards(*expected)


def test_a_verdict_says_when_it_is_numerical():
    assert "numerical" in mq.BirthDeath("1", "2").classify().reason
    assert "numerical" not in mq.BirthDeath("1", "2", capacity=3).classify().reason
    assert "death rate is 0 at n = 4" in mq.BirthDeath("1", "abs(n - 4)").classify().reason
