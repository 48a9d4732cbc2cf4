"""How often the 95% intervals hold the exact value."""

from collections.abc import Callable
from functools import partial

import numpy as np

import mq_core as mq

from .harness import Figures

RUNS = 1000


def run() -> Figures:
    chain = mq.CTMC([[-1, 1, 0], [0, -1, 1], [1, 2, -3]])
    loop = mq.JacksonNetwork([1, 0], [4, 3], [[0, 1], [0.5, 0]])
    links = mq.LossNetwork([20, 12], [[1, 1, 0], [0, 1, 1]], [9, 6, 4])
    cases: dict[str, tuple[float, Callable[[int], mq.Estimate | None]]] = {
        f"M/M/1 mean wait, ρ = {load}, {count:,} customers": (
            mq.Queue(load, 1).metrics().mean_wait,
            partial(_mean_wait, load, count),
        )
        for load, count in ((0.5, 10_000), (0.8, 10_000), (0.9, 10_000), (0.95, 10_000), (0.95, 100_000))
    }
    cases |= {
        "chain, share of time, horizon 3,000": (
            chain.stationary()[0],
            lambda s: chain.simulate(3000, seed=s).share(0),
        ),
        "Jackson sojourn, horizon 2,000": (
            loop.mean_sojourn(),
            lambda s: loop.simulate(2000, s).mean_sojourn(),
        ),
        "loss network blocking, horizon 300": (
            links.blocking()[1],
            lambda s: links.simulate(300, s).blocking(1),
        ),
    }
    figures = []
    for what, (exact, estimate) in cases.items():
        covered = [bool((found := estimate(seed)) and found.covers(exact)) for seed in range(RUNS)]
        figures.append((what, f"{np.mean(covered):.1%}"))
    return figures


def _mean_wait(load: float, count: int, seed: int) -> mq.Estimate:
    return mq.Queue(load, 1).simulate(count, seed).mean_wait()
