"""Random formulas as rates: every method gives a sound result or a `ModelError`."""

import contextlib
import random

import numpy as np

import mq_core as mq

FORMS = ("({} + {})", "({}*{})", "({}/{})", "({})^({})", "abs({} - {})", "min({}, {})", "({} < {})")
FUNCTIONS = ("exp({})", "log(1 + {})", "sqrt({})", "({})!", "1/(1 + {})")


def random_rate(rng, depth=2):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(["n", "n", "(n + 1)", "(n + 1)", "0", "0.5", "1", "2", "3", "1e9"])
    return rng.choice(FORMS + FUNCTIONS).format(random_rate(rng, depth - 1), random_rate(rng, depth - 1))


def check(ladder, seed):
    verdict, checks = ladder.classify(), ladder.safeguards()
    assert not (verdict.explosive and any(vars(checks).values()))
    assert not np.isnan(ladder.partial_sums(3)).any()
    path = ladder.simulate(50, seed=seed, max_events=300)
    assert path.states.min() == 0 and (np.diff(path.times) >= 0).all()
    assert verdict.explosive or not path.exploded
    law = ladder.stationary(3)
    assert (law >= 0).all() and law.sum() <= 1 + 1e-12


def test_random_rates():
    solved = 0
    for seed in range(40):
        rng = random.Random(seed)
        with contextlib.suppress(mq.ModelError):
            check(mq.BirthDeath(random_rate(rng), random_rate(rng)), seed)
            solved += 1
    assert solved > 10
