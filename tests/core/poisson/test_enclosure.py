import numpy as np
import pytest

import mq_core as mq
from mq_core.formulas.operations import FUNCTIONS, ON_FLOATS
from mq_core.poisson.enclosure import ON_RANGES, enclose

SIGNS = ["+", "-", "*", "/", "%", "^", "<", "<=", ">", ">=", "==", "!=", " and ", " or "]
FORMULAS = [
    *(f"{name}({', '.join('xyx'[:arity])})" for name, arity in FUNCTIONS.items()),
    *(f"x{sign}y" for sign in SIGNS),
    *(f"x^({power})" for power in (-3, -2, -0.5, 0, 0.5, 2, 3)),
    *(
        "not x",
        "-x",
        "x^floor(y)",
        "(x > 1)*log(x - 1)",
        "c*pi/(-x)",
        "exp(-1/abs(x))",
        "if(x < y, 1/x, sqrt(y))",
    ),
]


def test_every_operation_of_a_formula_has_bounds():
    assert ON_RANGES.keys() == ON_FLOATS.keys()


@pytest.mark.parametrize("text", FORMULAS)
def test_bounds_hold_every_value_and_close_in(text):
    rng, formula = np.random.default_rng(0), mq.Formula(text, ("x", "y"), {"c": 2})
    # Half of the ends are whole numbers, where signs, steps and poles change.
    ends = rng.uniform(-4, 4, (2, 2, 2000))
    lows, highs = np.sort(np.where(rng.random(ends.shape) < 0.5, ends.round(), ends), axis=0)
    low, high = enclose(formula, lows, highs)
    for share in ([0, 0], [1, 1], [0, 1], [1, 0], *rng.random((20, 2))):
        values = formula(*np.clip(lows + (highs - lows) * np.array(share)[:, None], lows, highs))
        slack = 1e-12 * (1 + np.abs(np.nan_to_num(values)))
        assert (((low - slack <= values) & (values <= high + slack)) | ~np.isfinite(values)).all()
    points = rng.uniform(0.1, 4, (2, 50))
    for bound in enclose(formula, points, points + 1e-12):
        np.testing.assert_allclose(bound, formula(*points), rtol=1e-7, atol=1e-9)
