"""Typed formulas: what they mean, what is refused and why, and that nothing else can happen."""

import math
import pickle
import random

import mpmath as mp
import numpy as np
import pytest

import mq_core as mq
from mq_core.formulas.operations import FUNCTIONS
from mq_core.formulas.rounding import evaluate_with_doubt

PARAMETERS = {"lambda": 2, "mu": 3, "c": 4, "mu1": 7}


def formula(text):
    return mq.Formula(text, parameters=PARAMETERS, name="birth rate")


@pytest.mark.parametrize(
    ("text", "at_five"),
    [
        ("2^n", 32),
        ("2**n", 32),
        ("2ⁿ", 32),
        ("n² − 2×n·3", -5),
        ("n⁻¹", 0.2),
        ("-n^2", -25),
        ("2^-1", 0.5),
        ("2^3^2", 512),
        ("20/2/n", 2),
        ("9 - n - 1", 3),
        ("min(n, c)*mu", 12),
        ("max(1, n, c)", 5),
        ("λ/(n + 1) + lambda", 7 / 3),
        ("nμ + µ", 18),
        ("μ₁ + μ1", 14),
        ("2n", 10),
        ("2(n + 1)(n - 1)", 48),
        ("n²μ", 75),
        ("½n", 2.5),
        ("2e-1 n", 1),
        ("3 + 2sin(πn/2)", 5),
        ("e^n", math.exp(5)),
        ("√(n + 4) + 1", 4),
        ("n!/[n - 1]", 30),
        ("n mod 3 + n % 2", 3),
        ("round(n/2)", 3),
        ("(n > 2)*(n < 5)", 0),
        ("(n > 2) + (n ≥ 5) - (n = 4)", 2),
        ("1 < n < 3", 0),
        ("1 < n <= 5 < 6", 1),
        ("n < 2 or n > 4 and not n != 5", 1),
        ("if(n < c, 1/0, 7)", 7),
        ("(n > 5)*log(n - 6)/0 + 1", 1),
    ],
)
def test_meaning(text, at_five):
    assert formula(text)(5) == pytest.approx(at_five)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (" ", "is empty"),
        ("n +", "at its end"),
        ("2*(n + 1", "character 3.*never closed"),
        ("(n]", "never closed"),
        ("n)", "closes no bracket"),
        ("n * * 2", "character 5"),
        ("2 3", "missing before “3”"),
        ("0,5*n", "decimals like 0.5"),
        ("1/2n", "two ways"),
        ("e^2n", "two ways"),
        ("lamda", "Did you mean lambda"),
        ("mun", r"Did you mean mu\*n"),
        ("x", "You can use n, lambda"),
        ("sin n", "needs brackets"),
        ("min(n)", "2 or more arguments, not 1"),
        ("|n|", r"abs\(x\)"),
        ("n!!", "double factorial"),
        ("1e999", "outside the range"),
        ("n.__class__", "“.” has no meaning"),
        ("open(n)", "not a known function"),
        ("n\0", r"U\+0000"),
        ("(" * 50 + "n" + ")" * 50, "nested"),
        ("-" * 400 + "n", "nested"),
        ("0 < (0 < n < 1) < 1", "middle of a chain"),
        ("n+" * 300 + "n", "limit is 500"),
        (None, "must be text"),
    ],
)
def test_what_cannot_be_read_is_explained(text, words):
    with pytest.raises(mq.ModelError, match=f"birth rate.*{words}"):
        formula(text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("3 - n", "is -1 at n = 4"),
        ("1/(n - 2)^2", "infinite at n = 2"),
        ("sqrt(2 - n)", "undefined at n = 3"),
        ("sqrt(2 - n) > 1", "undefined at n = 3"),
        ("9^9^9", "infinite at n = 0"),
        ("9^9^9^9", "infinite at n = 0"),
    ],
)
def test_a_bad_rate_is_placed(text, words):
    with pytest.raises(mq.ModelError, match=words):
        formula(text).rates(np.arange(6))


def test_shapes():
    plane = mq.Formula("x - y", ("x", "y"))
    assert plane(np.zeros((3, 1)), np.zeros(4)).shape == (3, 4)
    assert formula("7")(np.zeros((2, 3))).tolist() == [[7] * 3] * 2
    assert formula("n").rates([]).shape == (0,) and formula("n")(np.int8(3)).dtype == float
    with pytest.raises(mq.ModelError, match="x = 1, y = 2"):
        plane.rates([3, 1], 2)
    for arguments in ([1], [[1, 2], [1, 2, 3]], ["a", 1], [1j, 1]):
        with pytest.raises(mq.ModelError, match="real numbers"):
            plane(*arguments)


def test_cost_is_bounded():
    with pytest.raises(mq.TooLarge):
        formula("n+" * 200 + "n")(np.broadcast_to(1.0, 10**7))


@pytest.mark.parametrize(
    "parameters", [{"n": 1}, {"mu": 1, "μ": 2}, {"a b": 1}, {"a": math.nan}, {"a": "1"}, [1]]
)
def test_bad_parameters(parameters):
    with pytest.raises(mq.ModelError):
        mq.Formula("n", parameters=parameters)


def test_a_formula_is_a_value():
    rate = formula("min(n, c)*μ + pi")
    assert rate.names == {"c", "mu"}
    assert len({rate, formula(rate.text), pickle.loads(pickle.dumps(rate))}) == 1
    with pytest.raises(AttributeError):
        rate.text = "1"


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("λ/(n + 1)", r"\frac{\lambda }{n+1}"),
        ("1.5*2^n", r"1.5\cdot 2^{n}"),
        ("n - (c - 1)", r"n-\left(c-1\right)"),
        ("(-1)^n*mu1", r"\left(-1\right)^{n}\,\mu_{1}"),
        ("(2^n)^2", r"\left(2^{n}\right)^{2}"),
        ("(1e-20*n)!", r"\left(10^{-20}\,n\right)!"),
    ],
)
def test_latex(text, latex):
    assert formula(text).latex == latex


HARD = {
    "500^n/n!": lambda n: mp.mpf(500) ** n / mp.factorial(n),
    "2^n/(2^n + 3^(n/2))": lambda n: 2**n / (2**n + 3 ** (n / 2)),
    "log(1 + exp(n))": lambda n: mp.log(1 + mp.exp(n)),
    "min(2^n, 3^n)/max(2^(n - 1), 1)": lambda n: mp.mpf(2),
    "sqrt(n^2 + 1) - n": lambda n: mp.sqrt(n**2 + 1) - n,
    "(1 + 1/n)^n": lambda n: (1 + 1 / n) ** n,
    "n*log(1 + 1/n) + sin(n/10)": lambda n: n * mp.log(1 + 1 / n) + mp.sin(n / 10),
}


@pytest.mark.parametrize("text", HARD)
def test_huge_parts_cancel_and_the_error_bound_holds(text):
    points = np.array([3.0, 200, 1100, 1e5, 1e6])
    with np.errstate(all="ignore"), mp.workdps(60):
        exact = np.array([float(HARD[text](mp.mpf(n))) for n in points])
        doubt = evaluate_with_doubt(formula(text), points).doubt
    assert (doubt[:3] < 1e-8).all()
    assert (np.abs(formula(text)(points) - exact) <= doubt * np.abs(exact)).all()


def test_any_text_gives_a_result_or_a_model_error():
    pieces = [
        *"nnnλe0123..,,(())[]+-*/^%!<>=²ⁿ√ _'\\$½٣",
        "1e308",
        "and",
        "not",
        *(f"{f}(" for f in FUNCTIONS),
    ]
    rng, read = random.Random(1), 0
    for _ in range(10_000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 6)))
        try:
            rate = formula(text + ")" * (text.count("(") - text.count(")")))
            assert rate.latex.count("{") == rate.latex.count("}") and "$" not in rate.latex
            read += 1
            assert rate.rates([0, 1, 2.5, 1e300]).shape == (4,)
        except mq.ModelError:
            pass
    assert read > 300
